import shutil

import pytest

from chinook_engine.example.simulation import STOCKS
from chinook_engine.tools.project.build import rebuild
from chinook_engine.tools.project.editing import remove
from chinook_engine.tools.project.opened import OpenProject


@pytest.fixture(scope="session")
def built_example(example, tmp_path_factory):
    folder = shutil.copytree(example, tmp_path_factory.mktemp("built") / "project")
    project = OpenProject(folder)
    kept = [
        link
        for link in project.chain.links
        if link.file.stem in (*(stock.code for stock in STOCKS), "base-calibration", "seak")
    ]
    remove(project, [link.file for link in project.chain.links if link not in kept])
    assert rebuild(OpenProject(folder)).errors == []
    return folder


@pytest.fixture
def folder(built_example, tmp_path):
    """The example's stocks, calibration and SEAK FPA, built, and then moved to another place."""
    return shutil.copytree(built_example, tmp_path / "déplacé")

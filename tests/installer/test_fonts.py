import contextlib
import os
import runpy

import pytest

from tests.support import ROOT


class Started(Exception):
    """The script is past its settings, and about to load the product."""


@pytest.mark.parametrize("script", ["conftest.py", "benchmarks/__main__.py"])
@pytest.mark.parametrize(
    ("environment", "fonts"),
    [
        ({"WINDIR": "D:\\Windows"}, os.path.join("D:\\Windows", "Fonts")),
        ({"WINDIR": "D:\\Windows", "QT_QPA_FONTDIR": "mine"}, "mine"),
        ({}, None),
    ],
)
def test_qt_is_told_where_windows_keeps_its_fonts(script, environment, fonts, monkeypatch):
    def stop():
        raise Started

    monkeypatch.setattr(os, "environ", dict(environment))
    monkeypatch.setattr("chinook_engine.values.threads.use_one_blas_thread", stop)
    with contextlib.suppress(Started):
        runpy.run_path(str(ROOT / "tests" / script))
    assert os.environ.get("QT_QPA_FONTDIR") == fonts

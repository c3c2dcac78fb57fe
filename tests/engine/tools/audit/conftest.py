import json
import shutil

import pytest


@pytest.fixture
def report(chinook):
    return lambda *arguments, status=0: json.loads(chinook("audit", *arguments, "--json", status=status))


@pytest.fixture
def audit(report):
    return lambda *arguments, status=0: report(*arguments, status=status)["findings"]


@pytest.fixture
def work(example, tmp_path):
    """A folder with the example's STK and MDL files."""
    shutil.copytree(example / "mdl", tmp_path / "work/mdl")
    return tmp_path / "work"


@pytest.fixture
def fp(chinook, work):
    """Make `work/out/nbc_fp.fpa` from `work/nbc.csv`."""
    inputs = ("--spfi", work / "nbc.csv", "--stk", work / "mdl/example.STK", "--mdl", work / "mdl")
    return lambda *flags, status=0: chinook(
        "fp", "--fishery", "nbc", *inputs, "--out", work / "out", "--replace", *flags, status=status
    )

"""`read_frame` gives what `read` gives, with one type for each column."""

import subprocess
import sys

import pandas
import pytest

import chinook_engine
from chinook_engine.formats import columns
from chinook_engine.tools.viewer import frames
from tests.engine.formats.samples import SAMPLES
from tests.support import DATA, real_data


@pytest.mark.parametrize("name", [name for name in SAMPLES if name not in ("a.toml", "a.OUT")])
def test_every_kind_of_file(tmp_path, name):
    (tmp_path / name).write_text(SAMPLES[name], encoding="utf-8")
    frame = chinook_engine.read_frame(tmp_path / name)
    rows = chinook_engine.read(tmp_path / name)
    if name == "a.OPT":  # its values are numbers and file names in one column
        rows = [row | {"Value": str(row["Value"]).removesuffix(".0")} for row in rows]
    assert frame.astype(object).where(frame.notna(), None).to_dict("records") == rows


def test_types(tmp_path):
    (tmp_path / "a.csv").write_text("Tag code,Brood,Id,Fish,Fish\n50439,1977,Dec-43,1.5,1\n110103,1978,12,NA,2\n")
    frame = chinook_engine.read_frame(tmp_path / "a.csv")
    assert frame["Tag code"].tolist() == ["050439", "110103"] and frame.Id.tolist() == ["Dec-43", "12"]
    assert frame.Brood.dtype == "int64" and frame.Fish.dtypes.tolist() == ["float64", "int64"]
    (tmp_path / "a.csv").write_text("Brood,Fish\n")
    assert chinook_engine.read_frame(tmp_path / "a.csv").shape == (0, 2)


def test_a_long_download_gives_the_same_table(example, monkeypatch):
    usual = chinook_engine.read_frame(example / "rmis/simulated-recoveries.csv")
    for module in (columns, frames):
        monkeypatch.setattr(module, "LONG_BYTES", 0)
    monkeypatch.setattr(frames, "main_table", None)
    pandas.testing.assert_frame_equal(chinook_engine.read_frame(example / "rmis/simulated-recoveries.csv"), usual)


@real_data
def test_real_downloads():
    frame = chinook_engine.read_frame(DATA / "rmis/recoveries-1974.csv")
    assert len(frame) == 9689 and frame.estimated_number[frame.tag_status == 1].sum() == pytest.approx(27524.63)
    assert len(chinook_engine.read_frame(DATA / "cas/recoveries-2009-2018.xlsx")) == 2833


def test_pandas_is_imported_only_when_it_is_used():
    modules = (
        "chinook_engine.example.project, chinook_engine.tools.recoveries.workflow, chinook_engine.tools.viewer.frames"
    )
    subprocess.run([sys.executable, "-c", f"import sys, {modules}; assert 'pandas' not in sys.modules"], check=True)

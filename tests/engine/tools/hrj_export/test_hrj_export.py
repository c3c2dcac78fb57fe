import sqlite3
from contextlib import closing

import openpyxl

from tests.support import SMALL, write_hrj


def test_the_three_export_formats_hold_every_fish(chinook, tmp_path):
    for stock, catches in SMALL.items():
        write_hrj(tmp_path, stock, catches)
    for kind in ("csv", "xlsx", "sqlite"):
        chinook("export", tmp_path, "--by", "year", "--format", kind, "--out", tmp_path / kind)
    assert (tmp_path / "csv/mortality.csv").read_text().splitlines()[1] == "LOW,1979,1975,4,8,NORTH T,9,11,10,12,1000"
    assert (
        sum(row[8] for row in list(openpyxl.load_workbook(tmp_path / "xlsx/hrj.xlsx")["mortality"].values)[1:]) == 2170
    )
    with closing(sqlite3.connect(tmp_path / "sqlite/hrj.sqlite")) as database:
        assert database.execute("select sum(catch) from mortality").fetchone() == (2170,)

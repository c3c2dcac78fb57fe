"""The 116 real HRJ files, and the SEAK SPFI."""

import numpy as np

from chinook_desktop.catalogue import TOOLS
from chinook_engine.formats import text
from chinook_engine.formats.stf import read_stf
from chinook_engine.loading.hrj_sets import HrjSet
from chinook_engine.running.job import Job
from chinook_engine.tools.policy.recipe import PolicyRecipe, StockAge
from chinook_engine.values.sources import HrjSource
from tests.benchmarks.timing import peak_megabytes, python, report, seconds, window
from tests.support import HRJ

LOAD = f"""
from pathlib import Path
from chinook_engine.loading.hrj_sets import HrjSet, HrjSource, Job
files = HrjSet(HrjSource(Path({str(HRJ)!r}), "preferred"), Job())
files.load(files.stocks)"""


def run(scratch):
    def load(_):
        files = HrjSet(HrjSource(HRJ, "preferred"), Job())
        files.load(files.stocks)

    bare = seconds(lambda _: [np.fromstring(path.read_text(), sep=" ") for path in HRJ.iterdir()], 5)
    report("load and hash 116 HRJ files", seconds(load, 5), bare, "a bare numpy parse")
    print(f"  peak memory of that: {peak_megabytes(LOAD):.0f} MB")
    catch, stocks = HRJ.parent / "seakTroll7916.CAT", HRJ.parent / "seak-as-run.STF"
    command = (
        "-m",
        "chinook_engine.cli",
        "spfi",
        HRJ,
        "--fishery",
        "seak",
        "--stocks",
        stocks,
        "--catch",
        catch,
        "--out",
    )
    paths = [str(HRJ / f"{stock}B1.HRJ") for stock, ages in read_stf(text.load(stocks)).items() if ages]
    parse = f"import numpy\nfor path in {paths}: numpy.fromstring(open(path).read(), sep=' ')"
    turns = [
        (seconds(lambda _, n=n: python(*command, scratch / f"spfi{n}"), 1), seconds(lambda _: python("-c", parse), 1))
        for n in range(15)
    ]
    report(
        "chinook spfi, whole process",
        *np.median(turns, axis=0),
        f"a process that parses its {len(paths)} files with numpy",
    )
    with window() as (user, time_change):
        user.window.start(TOOLS["policy"], PolicyRecipe(catch=catch, hrj=HrjSource(HRJ)))
        user.go("Stock-ages")
        time_change(
            "tick a stock-age, 58 stocks",
            lambda turn: user.wizard.store.set("selection.overrides", (StockAge("URB", 4, bool(turn % 2)),), ""),
        )

"""Ten times the usual input: time and allocated memory, against the usual."""

import shutil
import tracemalloc

from chinook_engine.running.registry import workflow_for
from chinook_engine.tools.explorer.recipe import ExplorerRecipe
from chinook_engine.tools.mdl.recipe import MdlRecipe, Source
from chinook_engine.tools.policy.recipe import PolicyRecipe
from chinook_engine.values.sources import HrjSource, TableSource
from tests.benchmarks.timing import report, seconds


def peak(recipe):
    tracemalloc.start()
    workflow_for(recipe).views()
    try:
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def recipes(example, times):
    folder = example / f"times-{times}"
    folder.mkdir()
    for number, path in enumerate(sorted((example / "hrj").iterdir()) * times):
        shutil.copy(path, folder / f"S{number}B1.HRJ")
    rows = (
        f"{code:06d},{1975 + code % 30},{age},{name},5"
        for code in range(100 * times)
        for age in range(2, 6)
        for name in ("NORTH T", "TCOL R N", "ESCAPEMENT")
    )
    (folder / "t.csv").write_text("\n".join(["Tag code,Brood,Age,Fishery,Recoveries", *rows]))
    return {
        "MDL from a table of 1,000 tag codes": MdlRecipe(
            "A", source=Source("table", table=TableSource(folder / "t.csv"))
        ),
        "indices from 60 stocks": PolicyRecipe(catch=example / "tables/seak.CAT", hrj=HrjSource(folder)),
        "explorer on 60 stocks": ExplorerRecipe(hrj=HrjSource(folder)),
    }


def run(example):
    usual = recipes(example, 1)
    for name, recipe in recipes(example, 10).items():
        large, small = (seconds(lambda _, each=each: workflow_for(each).views(), 3) for each in (recipe, usual[name]))
        report(f"{name}, memory {peak(recipe) / peak(usual[name]):.1f} x", large, small, "a tenth")

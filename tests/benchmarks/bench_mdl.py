"""A change on each page, with 40 broods of two tag codes, 195 columns, and 34 broods out of base."""

from dataclasses import replace

import numpy as np

from chinook_desktop.catalogue import TOOLS
from chinook_engine.data.fisheries import CFILE_NAMES
from chinook_engine.example.recoveries import tag_groups
from chinook_engine.example.simulation import simulate
from chinook_engine.formats.mdl import cfile_bytes
from chinook_engine.formats.wg4 import IndexRow
from chinook_engine.tools.mdl import recipe as r
from chinook_engine.values.fisheries import Assignment
from chinook_engine.values.regulations import Regulation
from chinook_engine.values.sources import TableSource
from tests.benchmarks.timing import window

CHANGES = {
    "Recoveries": lambda n: ("source.life_history", ("fall", None)[n % 2]),
    "Weight tag codes": lambda n: ("weighting.within_brood", not n % 2),
    "First fishery map": lambda n: ("first_map.edits", (Assignment("CENTR T", ("NORTH T", "CENTRL T")[n % 2]),)),
    "Inter-dam loss": lambda n: ("dam_loss.edits", tuple(r.DamSurvival(y, 0.8 + n / 199) for y in range(1974, 1977))),
    "Edit escapement": lambda n: ("escapement_edits", (r.EscapementEdit(1977, 3, maturation_rate=0.3 + n / 199),)),
    "Regulations": lambda n: ("regulations.edits", (Regulation("NORTH T", pnv_1=0.5 + n / 199),)),
    "Out of base": lambda n: ("out_of_base.edits", (IndexRow("NORTH T", 1990, 0.5 + n / 199),)),
    "Move to escapement": lambda n: ("moves", (r.Move("TCOL R S", True, 0.5 + n / 199),)),
    "Weight broods": lambda n: ("weighting.exclude_escapement", not n % 2),
    "Second fishery map": lambda n: ("second_map.edits", (Assignment("CENTRL T", ("NORTH T", "DROP")[n % 2]),)),
    "Results": lambda n: ("layout", ("both", "decimal")[n % 2]),
}


def run(example):
    folder = example / "forty-broods"
    folder.mkdir()
    groups = tag_groups(simulate(), "ALD", np.random.default_rng(1))
    groups += [replace(group, code="9" + group.code[1:], brood=group.brood - 2) for group in groups[:4]]
    for group in groups:
        (folder / f"C{group.code}.ALD").write_bytes(cfile_bytes(group, CFILE_NAMES))
    recipe = r.MdlRecipe(
        "ALD",
        source=r.Source(folder=folder),
        regulations=r.MdlRecipe.starting().regulations,
        dam_loss=r.DamLoss(True, TableSource(example / "tables/dam-survival.xlsx"), (r.DamSurvival(1974, 0.8),)),
        out_of_base=r.OutOfBase(tuple(range(1978, 2012)), TableSource(example / "tables/wg4.xlsx"), remedy="cap"),
    )
    with window() as (user, time_change):
        user.window.start(TOOLS["mdl"], recipe)
        for title, change in CHANGES.items():
            user.go(title)
            time_change(title, lambda turn, change=change: user.wizard.store.set(*change(turn), ""))

import random

from chinook_engine.running.job import Job, Memory
from chinook_engine.running.recipes import load_recipe
from chinook_engine.running.registry import workflow_for
from chinook_engine.tools.mdl.recipe import EscapementEdit
from chinook_engine.values.fields import with_value
from chinook_engine.values.fisheries import Assignment
from chinook_engine.values.regulations import Regulation
from chinook_engine.values.views import tables_in

EDITS = {
    "weighting.within_brood": (True, False),
    "first_map.edits": ((), (Assignment("CENTR T", "NORTH T"),)),
    "escapement_edits": ((), *((EscapementEdit(1989, 3, maturation_rate=rate),) for rate in (0.5, 0.6))),
    "regulations.edits": ((), (Regulation("NORTH T", dropoff=0.1),), (Regulation("NORTH T", 1990, pnv_2=0.2),)),
    "out_of_base.broods": ((), (1989,)),
    "out_of_base.remedy": ("cap", "instantaneous"),
}


def test_a_preview_after_any_edits_equals_a_fresh_run(example):
    recipe, memory, rng = load_recipe(example / "mdl-out-of-base.toml"), Memory(), random.Random(1)
    for setting in rng.choices(list(EDITS), k=30):
        recipe = with_value(recipe, setting, rng.choice(EDITS[setting]))
        assert tables_in(workflow_for(recipe, Job(memory=memory)).views()) == tables_in(workflow_for(recipe).views())

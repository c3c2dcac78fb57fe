"""What the user of an FPA file should know."""

from collections.abc import Iterator

from chinook_engine.data.fisheries import MODEL_NAMES
from chinook_engine.formats.stk import read_stk
from chinook_engine.running.checks import unused
from chinook_engine.running.job import Job
from chinook_engine.tools.policy.checks import WithFpa, fpa_settings
from chinook_engine.tools.policy.scalars import Scalars
from chinook_engine.tools.policy.spfi_route import mdl_checks
from chinook_engine.values.messages import Message, warning


def fpa_checks(recipe: WithFpa, scalars: Scalars, job: Job, *, from_rom: bool = False) -> Iterator[Message]:
    choice, fishery = recipe.fpa, recipe.fishery
    stk = job.read(choice.stk, read_stk) if choice.stk else None
    if from_rom:
        settings = fpa_settings("fpa.mdl", "fpa.skip", "fpa.matches")
        yield from unused(recipe, "the FPA file is made from the ROM", settings, minor=True)
    elif stk:
        yield from unused(recipe, "the FPA file is made from the SPFI", fpa_settings("fpa.indicators"), minor=True)
        yield from mdl_checks(stk, choice, job)
    is_numbered = fishery.preset == "custom" and fishery.model_fishery
    if stk and not is_numbered and (count := stk.rates.shape[-1]) != len(MODEL_NAMES):
        yield warning(
            f"The FPA file is for fishery {scalars.fpa.fishery}, as numbered among the {len(MODEL_NAMES)} of phase II, "
            f"but the STK has {count}. If its number differs there, use your own strata and give it.",
            "fpa.stk",
        )
    if not choice.projection_years:
        yield from unused(recipe, "no years are projected", fpa_settings("fpa.averaged_years"), minor=True)
    yield from scalars.messages

"""The Base Calibration that made the STK file. What-if on an MDL recipe and the intervals both go back through it."""

from pathlib import Path

import numpy as np

from chinook_engine.data.stocks import standard_code
from chinook_engine.formats.out_report import read_report
from chinook_engine.formats.text import load, locate
from chinook_engine.running.recipes import naming, part_workflow
from chinook_engine.tools.calibration.front import CalibrationWorkflow
from chinook_engine.tools.model.base_period import BasePeriod
from chinook_engine.values.errors import InputError, chosen, listing


def _report_beside(base: BasePeriod, setting: str) -> Path:
    base.stk  # noqa: B018 (reading it records its hash)
    stk = locate(chosen(base.recipe.stk, "the STK file"))
    report = locate(stk.with_suffix(".OUT"))
    try:
        if base.job.inputs[stk] in (entry.sha256 for entry in read_report(load(report))[0].outputs):
            return report
    except InputError:
        pass
    raise InputError(
        f"This needs the tags behind {stk.name}, but no OUT report of its Base Calibration is beside it. "
        "Choose the Base Calibration recipe that made it.",
        setting=setting,
    )


def base_calibration(base: BasePeriod, setting: str) -> tuple[CalibrationWorkflow, Path]:
    """The workflow and its file. It has the STK's stocks and fisheries, though its inputs may have changed since."""
    path = base.recipe.base_calibration or _report_beside(base, setting)
    if not isinstance(workflow := part_workflow(path, base.job), CalibrationWorkflow):
        raise InputError("This is not a Base Calibration recipe. Choose the one that made the STK file.", path)
    with naming(path):
        made = workflow.calibration.stk
    if made.rates.shape != base.stk.rates.shape or [*map(standard_code, made.stocks)] != [
        *map(standard_code, base.stk.stocks)
    ]:
        raise InputError("Its stocks or fisheries are not the STK file's. Choose the recipe that made that file.", path)
    return workflow, path


def check_unchanged(base: BasePeriod, workflow: CalibrationWorkflow, path: Path) -> None:
    made, stk = workflow.calibration.stk, base.stk
    is_same = np.isclose(made.rates, stk.rates, rtol=1e-5, atol=0).all(axis=(1, 2))
    is_same &= np.isclose(made.maturation, stk.maturation, rtol=0, atol=1e-5).all(axis=1)
    if not is_same.all():
        raise InputError(
            f"This no longer gives the STK file's rates of {listing(np.array(stk.stocks)[~is_same])}. "
            "Write the Base Calibration again.",
            path,
        )

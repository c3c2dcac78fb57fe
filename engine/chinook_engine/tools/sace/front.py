"""What other tools may use of SACE."""

from dataclasses import replace

from chinook_engine.tools.sace.aggregate import Aggregate
from chinook_engine.tools.sace.recipe import Projection, SaceRecipe
from chinook_engine.tools.sace.workflow import SaceWorkflow

__all__ = ["Aggregate", "Projection", "SaceRecipe", "SaceWorkflow", "as_known_before"]


def as_known_before(whole: Aggregate, year: int, ahead: Projection) -> Aggregate | None:
    """From the runs before `year` alone, projected through that year. None if none of them is aged."""
    runs = {when: by_age for when, by_age in whole.runs.items() if when < year}
    if not any(runs.values()):
        return None
    ahead = replace(ahead, more_broods=year - max(runs))
    return Aggregate(whole.stock, runs, whole.indicator, whole.filling, ahead, whole.job)

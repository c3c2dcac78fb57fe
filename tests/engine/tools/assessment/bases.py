"""The assessment's part in the test that nothing is ignored."""

from dataclasses import replace

from chinook_engine.tools.assessment import recipe as r
from chinook_engine.values.model_rows import LimitRow
from chinook_engine.values.sources import HrjSource

ROW_TYPES = {
    "references.genetics": r.GeneticShare,
    "references.survival": r.BroodSurvival,
    "assess limits.table": LimitRow,
}
SAMPLE_ROWS = {r.Verdict: r.Verdict(3, "improved", "Nearer the tags")}


def quick(recipe):
    """The EVs have 36 broods, so one more year leaves them out."""
    references = replace(recipe.references, sace=None)
    return replace(
        recipe, hrj=HrjSource(), scoring=r.Scoring(36), references=references, retrospective=r.Retrospective(1)
    )

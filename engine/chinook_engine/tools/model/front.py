"""What other tools may use of the Chinook Model.

`ModelWorkflow(recipe, job).model` has the `inputs.problem` and its `outcome`. To calibrate again on earlier data:

    Outcome(solve(cut_at(model.inputs.problem, year)), model.index_fisheries)
"""

from chinook_engine.methods.model.stages import cut_at, solve
from chinook_engine.tools.model.legacy import recipe_from_opt
from chinook_engine.tools.model.legacy_output import legacy_files
from chinook_engine.tools.model.limits import RECONSTRUCTION, LimitTable, shipped_rows
from chinook_engine.tools.model.model import Model, fingerprint
from chinook_engine.tools.model.outcome import Outcome
from chinook_engine.tools.model.recipe import Limits, ModelRecipe
from chinook_engine.tools.model.tables import tidy
from chinook_engine.tools.model.workflow import ModelWorkflow

__all__ = [
    "RECONSTRUCTION",
    "LimitTable",
    "Limits",
    "Model",
    "ModelRecipe",
    "ModelWorkflow",
    "Outcome",
    "cut_at",
    "fingerprint",
    "legacy_files",
    "recipe_from_opt",
    "shipped_rows",
    "solve",
    "tidy",
]

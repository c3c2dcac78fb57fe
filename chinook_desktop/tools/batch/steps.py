"""The page that runs several recipes, such as every fishery's driver."""

from chinook_desktop.widgets.dialogs import files_like
from chinook_desktop.wizard.step import Steps, results
from chinook_engine.tools.batch.workflow import BatchRecipe, BatchWorkflow

STEPS: Steps[BatchRecipe, BatchWorkflow] = (
    results(
        "Each recipe's results go in a folder of its own. If one fails, nothing is written.",
        lambda form: form.files("Recipes", "recipes", files_like("toml")),
    ),
)

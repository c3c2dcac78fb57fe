"""The pages that recover regulations from HRJ files."""

from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.step import Focus, Step, Steps, results
from chinook_engine.tools.era.recipe import FIT_STARTS, RegulationsRecipe
from chinook_engine.tools.era.regulations import RegulationsWorkflow
from chinook_engine.values.fisheries import FisheryName
from chinook_engine.values.regulations import EraRegulationRow


def _files(form: Form[RegulationsRecipe]) -> None:
    form.folder("Folder of HRJ files", "hrj.folder")
    form.table("Fishery list", "hrj.fishery_list", FisheryName, "Only if the files do not have 79 fisheries")
    form.line("Stocks", "stocks", "all; or codes with commas")
    form.line("Regulations ran to", "last_year", "the last year of recoveries")
    form.choice("Files", "hrj.files", {"B1": "B1", "C1": "C1", "preferred": "Both"}, lambda _: False)
    form.line("Files left out", "hrj.skip", when=lambda _: False)


def _start(form: Form[RegulationsRecipe]) -> None:
    form.choice("Start from", "start", FIT_STARTS)
    form.table("Your table", "table", EraRegulationRow, "Optional: laid over the start")
    form.line("Fit from the year", "first_year", "the files' first year")


STEPS: Steps[RegulationsRecipe, RegulationsWorkflow] = (
    Step(
        "HRJ files",
        "The incidental deaths in an analysis's B1 files show the regulations that it used. "
        "More recoveries show them better.",
        _files,
        preview=lambda w: w.evidence(),
    ),
    Step(
        "Fit",
        "Each fishery's PNV and non-retention are fitted year by year. "
        "Release mortality and drop-off stay as at the start.",
        _start,
        focus=Focus("Fishery", lambda w: w.fished, lambda w, name: w.fishery_views(name)),
    ),
    results("The table is recovered, not the CTC's own. The ERA, the MDL Builder and the WG4 Builder all read it."),
)

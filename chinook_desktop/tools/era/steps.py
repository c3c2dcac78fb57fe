"""The exploitation rate analysis's pages: from recoveries to HRJ files."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from chinook_desktop.widgets.table_model import Edit
from chinook_desktop.wizard.editors import Overrides, Rows, Ticks
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.in_force import InForce
from chinook_desktop.wizard.step import Focus, Step, Steps, results
from chinook_engine.formats.long_table import StockRecoveryRow
from chinook_engine.loading.releases import Release
from chinook_engine.tools.era import views
from chinook_engine.tools.era.analysis import Era
from chinook_engine.tools.era.recipe import ClosedEffort, HrjRecipe, Length, StockDamSurvival
from chinook_engine.tools.era.workflow import HrjWorkflow
from chinook_engine.values.errors import InputError
from chinook_engine.values.fisheries import DROP, ESCAPEMENT, Assignment, FisheryName
from chinook_engine.values.regulations import STARTS, EraRegulationRow
from chinook_engine.values.views import Table, View


def _by_stock(of_stock: Callable[[Era, str], list[View]]) -> Focus[HrjWorkflow]:
    return Focus("Stock", lambda w: w.era.sources.stocks, lambda w, code: of_stock(w.era, code))


@dataclass(frozen=True)
class _Stocks(Ticks[HrjRecipe, HrjWorkflow]):
    """With every stock ticked the recipe names none, so that it takes in the stocks of later files."""

    def apply(self, recipe: HrjRecipe, table: Table, edits: list[Edit]) -> HrjRecipe:
        if not (ticked := tuple(map(str, self.ticked(recipe, table, edits)))):
            raise InputError("Keep at least one stock ticked.")
        return replace(recipe, stocks=() if len(ticked) == len(table.rows) else ticked)


def _sources(form: Form[HrjRecipe]) -> None:
    form.tables(
        "Tables of recoveries", "tags.tables", StockRecoveryRow, "Such as recoveries.csv, and any pseudo-recoveries"
    )
    form.folder("Folder of C-files", "tags.cfiles", "Optional")
    form.folder("Folder of HRJ files", "hrj.folder", "Optional: to analyse their catch and escapement again")
    form.table("Fishery list", "hrj.fishery_list", FisheryName, "Only if it is not the usual 79 fisheries")
    form.line("Stocks", "stocks", "all; or codes with commas")
    form.choice("Kind to read", "hrj.files", {"B1": "B1 files", "C1": "C1 files"}, lambda r: r.hrj.folder)
    form.line("HRJ files left out", "hrj.skip", when=lambda _: False)
    form.line("C-files left out", "tags.skip", when=lambda _: False)


def _tags(form: Form[HrjRecipe]) -> None:
    form.table("Fishery map", "tags.fishery_map.table", Assignment, "The shipped map")
    form.table("Dam survival", "tags.dam_survival", StockDamSurvival, "Optional: stock, year, survival")
    form.check("Weight within brood year by production releases", "tags.within_brood")


def _map(workflow: HrjWorkflow) -> Table | None:
    sources = workflow.era.sources
    return sources.mapping.table("Fishery map") if sources.has_tags else None


def _ages(form: Form[HrjRecipe]) -> None:
    histories = {None: "As each stock's files show", "fall": "Fall (ages 2-5)", "yearling": "Yearling (ages 3-6)"}
    form.choice("Life history", "life_history", histories)
    form.line("Last year of recoveries", "last_year", "each stock's last")


def _releases(form: Form[HrjRecipe]) -> None:
    form.table("Releases", "releases", Release, "Stock, brood, tagged releases; or as the tag codes have them")
    form.check("Weight the broods by their tagged releases", "weight_by_releases")


def _regulations(form: Form[HrjRecipe]) -> None:
    form.choice("Start from", "regulations.start", STARTS)
    form.table("Your table", "regulations.table", EraRegulationRow, "Optional: laid over the start")


def _lengths_and_effort(form: Form[HrjRecipe]) -> None:
    form.table("Lengths at age", "regulations.lengths", Length, "Optional: for rules with a size limit")
    form.table("Effort in closed years", "regulations.closed_effort", ClosedEffort, "Optional: with catchability")


def _faults(form: Form[HrjRecipe]) -> None:
    form.check("Legacy: a missing brood counts as 0 in the averages", "faults.missing_broods_as_zero")
    form.check("Legacy: a last age with no terminal run has an AEQ of 0", "faults.zero_last_aeq")
    form.line("Project broods to the year", "regulations.last_year", "the regulations' last year")


def _method(form: Form[HrjRecipe]) -> None:
    form.choice("Files to make", "method", {"both": "B1 and C1", **views.LABELS})


def _output(form: Form[HrjRecipe]) -> None:
    _method(form)
    form.line("Name of the report", "name")


STEPS: Steps[HrjRecipe, HrjWorkflow] = (
    Step(
        "Recoveries",
        "Choose the landed catch and escapement of the indicator stocks. What the sources hold is added together.",
        _sources,
        [_Stocks("Stocks", "stocks", "Use", "Stock", lambda w: views.stock_ticks(w.era))],
        lambda w: views.recoveries(w.era),
        narrow=True,
    ),
    Step(
        "Ages and years",
        "Each brood has four ages. One that has not reached its last age by the stock's last year is incomplete.",
        _ages,
        [Overrides("Stocks", "stock_settings", ("stock",), lambda w: views.settings(w.era))],
        focus=_by_stock(views.by_age),
        wide=True,
    ),
    Step(
        "Fisheries and dams",
        "Recoveries from tables and C-files go to the ERA's fisheries, and fish lost between dams are put back. "
        "HRJ files need neither.",
        _tags,
        [
            Overrides(
                "Map",
                "tags.fishery_map.edits",
                ("source",),
                _map,
                choices=lambda w: {"To fishery": (ESCAPEMENT, DROP, *w.era.sources.fisheries)},
                closed=True,
            )
        ],
        lambda w: [views.ledger(w.era)],
    ),
    Step(
        "Weight broods",
        "Broods fished in the same year share its encounter rate, so each is weighted up to the largest release. "
        "The files are written unweighted.",
        _releases,
        focus=_by_stock(views.weights),
    ),
    Step(
        "Regulations",
        "Size limits, release mortality and non-retention periods turn landed catch into incidental deaths.",
        _regulations,
        [
            InForce(
                "In force",
                "regulations.edits",
                ("fishery", "first_year", "last_year"),
                lambda w: views.regulations(w.era),
            ),
            Rows(
                "Your rules, by year",
                "regulations.edits",
                choices=lambda w: {"Fishery": views.fishery_choices(w.era)},
                closed=True,
                labels=lambda w: views.pnv_by_age(w.era),
            ),
        ],
        focus=Focus("Fishery", lambda w: views.fished(w.era), lambda w, name: views.fishery_rules(w.era, name)),
        wide=True,
    ),
    Step(
        "Lengths and closures",
        "Optional. A stock's lengths turn a size limit into its own PNV. "
        "Effort gives the deaths of a closed year; without it, none are counted.",
        _lengths_and_effort,
        focus=_by_stock(views.lengths_and_closures),
    ),
    Step(
        "Incomplete broods",
        "Average maturation rates stand in for the fish still at sea. To match the CTC's files, keep both legacy "
        "faults; untick one to correct it.",
        _faults,
        preview=lambda w: [*[w.faults] * bool(w.faults.rows), views.averages(w.era)],
        focus=_by_stock(views.maturation),
    ),
    Step(
        "One stock",
        "B1 pools a fishery's catch over a brood's four ages. C1 pools it over the four broods of a year.",
        _method,
        focus=_by_stock(views.one_stock),
    ),
    results("Each stock gets its HRJ files. The ledger accounts for every fish on the way there.", _output),
)

"""The pages of the pseudo-recoveries: from real recoveries to a made-up tag code."""

from chinook_desktop.wizard.editors import Rows
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.step import Focus, Step, Steps, results
from chinook_engine.formats.long_table import StockRecoveryRow
from chinook_engine.loading.releases import Release
from chinook_engine.tools.pseudo import views
from chinook_engine.tools.pseudo.catalogue import FOR_ESCAPEMENT, FOR_FISHERIES, WORDS, Method
from chinook_engine.tools.pseudo.checks import HRJ_SETTINGS
from chinook_engine.tools.pseudo.recipe import PseudoRecipe
from chinook_engine.tools.pseudo.workflow import PseudoWorkflow
from chinook_engine.values.belongings import without
from chinook_engine.values.fisheries import FisheryName
from chinook_engine.values.views import View


def _from_hrj(recipe: PseudoRecipe) -> bool:
    return recipe.source == "hrj"


def _recoveries(form: Form[PseudoRecipe]) -> None:
    sources = {"tables": "Tables, such as recoveries.csv", "hrj": "HRJ files"}
    form.choice(
        "Recoveries from", "source", sources, then=lambda r: without(r, ["tables"] if _from_hrj(r) else HRJ_SETTINGS)
    )
    form.line("Stocks", "stocks", "all")
    form.tables(
        "Tables", "tables", StockRecoveryRow, "Stock, brood, age, fishery, recoveries", lambda r: not _from_hrj(r)
    )
    form.folder("Folder of HRJ files", "hrj.folder", when=_from_hrj)
    form.choice("Files", "hrj.files", {"B1": "B1", "C1": "C1, which hold the same catch"}, _from_hrj)
    form.table("Fishery list", "hrj.fishery_list", FisheryName, "Only if the files do not have 79 fisheries", _from_hrj)
    form.table("Releases", "releases", Release, "Stock, brood and number tagged, unless the tables have them")
    form.skipped("hrj.skip")


def _broods(form: Form[PseudoRecipe]) -> None:
    form.line("Ages to estimate", "ages")
    form.line("Broods in the pseudo-release", "release_broods")


def _described(usual: Method) -> dict[Method, str]:
    """Briefly enough for a small screen. The ranking says the rest."""
    kinds = {"fishery": "ratio in each alone", "stock": "pooled ratio", "lm": "regression", "glmm": "mixed regression"}
    return {method: f"{method}{' (CTC)' * (method == usual)}: {kinds[method.partition('.')[0]]}" for method in WORDS}


def _methods(form: Form[PseudoRecipe]) -> None:
    form.choice("Fisheries", "fishery_method", _described(FOR_FISHERIES))
    form.choice("Escapement", "escapement_method", _described(FOR_ESCAPEMENT))
    form.line("Years in a ratio", "ratio_years")
    form.line("Train from", "first_year")
    form.line("Methods to rank", "ranked", "all")
    form.line("Test years", "test_years", "the four before the estimate")


def _ranking(workflow: PseudoWorkflow) -> list[View]:
    workflow.estimates  # noqa: B018 (a method that cannot be used is this page's error)
    chart = [views.ranking_chart(workflow.rankings)] if workflow.rankings else []
    return [*workflow.ranking_tables(), *chart, *workflow.regressions()]


def _looked_at(workflow: PseudoWorkflow, label: str) -> list[View]:
    each = workflow.estimates[label]
    return [*views.plausibility(each), views.estimate_chart(each), views.estimates([each])]


STEPS: Steps[PseudoRecipe, PseudoWorkflow] = (
    Step(
        "Recoveries",
        "Choose the real recoveries to learn from. One regression covers all the stocks, and it needs their releases.",
        _recoveries,
        preview=lambda workflow: views.stocks(workflow.history),
    ),
    Step(
        "Untagged broods",
        "Type each stock and brood that had no tags. It gets a made-up tag code, whose release is the mean of the "
        "stock's recent broods unless you type one.",
        _broods,
        [Rows("Broods", "untagged", choices=lambda workflow: {"Stock": list(workflow.history.stocks)}, closed=True)],
        lambda workflow: [views.made_up_codes(dict.fromkeys(brood for brood, _ in workflow.wanted))],
        wide=True,
    ),
    Step(
        "Methods",
        "An age is estimated from the same year's next age. The ranking scores each method on past years, "
        "from what came before them.",
        _methods,
        preview=_ranking,
    ),
    Step(
        "Plausibility",
        "Each estimate is set against two ranges of the stock's own past at that age. One outside both needs a reason.",
        lambda form: form.line("Compare with the years from", "compared_from"),
        focus=Focus("Brood", lambda workflow: list(workflow.estimates), _looked_at),
    ),
    results("Give this table to the ERA beside the real recoveries. Every result that rests on it is marked."),
)

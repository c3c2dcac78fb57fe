"""The assessment's steps."""

from collections.abc import Callable, Collection

from chinook_desktop.widgets.table_model import Edit
from chinook_desktop.wizard.editors import Choices, Overrides
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.hrj_form import hrj_folder
from chinook_desktop.wizard.step import Focus, Step, Steps, naming
from chinook_engine.tools.assessment import recipe as r
from chinook_engine.tools.assessment.items import TITLES
from chinook_engine.tools.assessment.scores import SIDES
from chinook_engine.tools.assessment.workflow import NUMBERS, AssessWorkflow
from chinook_engine.values.model_rows import Ceiling, LimitRow
from chinook_engine.values.views import Chart, Table

_METHODS = {
    "none": "Carry no table over",
    "1": "1: keep HRI and index, change the catch",
    "2a": "2a: keep catch and index, as it is",
    "2b": "2b: keep catch and index, adjusted",
    "3": "3: keep catch and HRI, change the index",
}


def _for_output(side: str, part: str) -> Callable[[r.AssessRecipe], bool]:
    """A model that is run here needs none of the files that go with CCC output."""

    def is_shown(recipe: r.AssessRecipe) -> bool:
        own: r.Side = getattr(recipe, side)
        return bool(getattr(own, part) or (own.file and own.file.suffix.lower() not in (".toml", ".out", ".opt")))

    return is_shown


def _calibrations(form: Form[r.AssessRecipe]) -> None:
    for side in SIDES:
        name = side.title()
        form.file(f"{name} calibration", f"{side}.file", placeholder="A model recipe, OUT, OPT or CCC file")
        form.file(
            f"{name} BSE", f"{side}.bse", placeholder="Names its stocks and fisheries", when=_for_output(side, "bse")
        )
        form.table(
            f"{name} indices",
            f"{side}.indices",
            r.IndexYear,
            "Item 1: year, SEAK, NBC and WCVI",
            when=_for_output(side, "indices"),
        )
        form.file(f"{name} EVO", f"{side}.evo", placeholder="Item 8", when=_for_output(side, "evo"))


def _tags(form: Form[r.AssessRecipe]) -> None:
    hrj_folder(form, needs_names=False)
    form.file("SACE recipe", "references.sace", placeholder="Item 6, and the ranking")
    form.table("Survival indices", "references.survival", r.BroodSurvival, "Item 8: stock, brood and survival")


def _observations(form: Form[r.AssessRecipe]) -> None:
    form.table("Observed catch", "references.catch", Ceiling, "A CEI file or a table; else each model's own")
    form.file("Observed runs", "references.runs", placeholder="An FCS file; else each model's own")
    form.table("Genetic estimates", "references.genetics", r.GeneticShare, "Item 4: fishery, year, group and share")
    form.table("Stock groups", "references.groups", r.StockGroup, "Item 4: stock and group")
    form.line("Shortest series (years)", "scoring.least_years")
    form.line("Recent years start in", "scoring.recent_from")


def _retrospective(form: Form[r.AssessRecipe]) -> None:
    form.line("Years to go back", "retrospective.years")
    form.line("Last year", "retrospective.last_year", "The last with a catch")
    for side in SIDES:
        hint = "If it cannot be calibrated again: fishery, year, preseason and postseason"
        form.table(f"{side.title()} past indices", f"{side}.retrospective", r.PastIndex, hint)
    form.check("Rank SACE's projections by error in the indices (slow)", "ranking.apply")
    form.check("Include exponential smoothing and ARIMA", "ranking.time_series", when=lambda it: it.ranking.apply)
    form.line("Numbers of EVs to average", "ranking.recent_broods", "The new model's", when=lambda it: it.ranking.apply)


def _carries(recipe: r.AssessRecipe) -> bool:
    return recipe.limits.method != "none"


def _limits(form: Form[r.AssessRecipe]) -> None:
    form.choice("Method", "limits.method", _METHODS)
    form.table("Old table", "limits.table", LimitRow, "Else the shipped rows", when=_carries)
    agreements = {year: f"{year} agreement" for year in ("1999", "2009")}
    form.choice("Shipped rows", "limits.agreement", agreements, when=lambda it: _carries(it) and not it.limits.table)
    form.table("Harvest rate indices", "limits.harvest", r.HarvestYear, "Troll catch, old and new HRI", when=_carries)
    form.line("First year to match", "limits.first_year", when=_carries)
    form.line("Last year to match", "limits.last_year", when=_carries)
    form.line(
        "SEAK net allowance",
        "limits.seak_net",
        "17,000; in the 1999 rows 20,000",
        when=lambda it: it.limits.method == "1",
    )


class _Verdicts(Overrides[r.AssessRecipe, AssessWorkflow]):
    """A verdict may be typed as its score."""

    def with_known_names(
        self, recipe: r.AssessRecipe, table: Table, edits: list[Edit], choices: Choices, confirmed: Collection[str]
    ) -> list[Edit]:
        words, column = {str(score): verdict for verdict, score in r.SCORES.items()}, table.columns.index("Verdict")
        spelled = [(row, c, words.get(str(typed).strip(), typed) if c == column else typed) for row, c, typed in edits]
        return super().with_known_names(recipe, table, spelled, choices, confirmed)


def _plots(workflow: AssessWorkflow) -> dict[str, list[Chart]]:
    return {f"{n}. {name}": plots for n in NUMBERS for name, plots in workflow.items[n].plots.items()}


STEPS: Steps[r.AssessRecipe, AssessWorkflow] = (
    Step(
        "Calibrations",
        "Choose the two calibrations. A recipe is run here; CCC output is read, with the files of its run beside it.",
        _calibrations,
        preview=lambda w: [*w.items[1].summary[:-1], w.calibration_table()],
    ),
    Step(
        "Tag data",
        "All optional. Exploitation rates, cohorts and EVs are judged against each stock's tagged indicator.",
        _tags,
        [
            Overrides(
                "Indicators",
                "indicators",
                ("stock",),
                lambda w: w.indicator_table(),
                choices=lambda w: {"Indicator": w.evidence.indicator_choices},
                closed=True,
            )
        ],
        preview=lambda w: w.item_views(3)[:3],
        narrow=True,
    ),
    Step(
        "Observations",
        "The catches, runs and genetic estimates that both calibrations should match.",
        _observations,
        preview=lambda w: [w.needs_table()],
    ),
    Step(
        "Retrospective",
        "Each model is calibrated again as before each past season, and its index set beside that of a year later.",
        _retrospective,
        preview=lambda w: [*w.ranking[0], *w.item_views(2)],
    ),
    Step(
        "Series",
        "Each stock or fishery beside its reference. The list is in the order of the items, by number.",
        focus=Focus("Series", lambda w: list(_plots(w)), lambda w, name: _plots(w)[name]),
    ),
    Step(
        "Verdicts",
        "Judge each item improved, maintained or eroded. A star is a gap of 5 points between the models' errors.",
        editors=[_Verdicts("Verdicts", "verdicts", ("item",), lambda w: w.verdict_table())],
        focus=Focus(
            "Item",
            lambda _: [f"{n}. {title}" for n, title in enumerate(TITLES, 1)],
            lambda w, name: w.item_views(int(name.partition(".")[0])),
        ),
        wide=True,
    ),
    Step(
        "Catch limits",
        "Restate the old model's catch-limit table for the new indices. The model reads the result as its table.",
        _limits,
        preview=lambda w: w.limit_views() or [w.calibration_table()],
    ),
    Step(
        "Results", "One HTML report and one workbook, with your verdicts.", naming, preview=lambda w: w.report_tables()
    ),
)

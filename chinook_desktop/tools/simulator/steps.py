"""The simulator's pages. All but the last preview a sketch, of a few histories."""

from chinook_desktop.wizard.editors import Overrides
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.step import Focus, Step, Steps, naming
from chinook_engine.tools.simulator import views
from chinook_engine.tools.simulator.recipe import SimulateRecipe
from chinook_engine.tools.simulator.workflow import BOXES, SKETCH_HISTORIES, TYPICAL, SimulateWorkflow
from chinook_engine.values.fields import spec_at
from chinook_engine.values.views import Table

_SKETCHED = f"The plots are a sketch, from {SKETCH_HISTORIES} histories at most."
_SKETCH = Focus[SimulateWorkflow]("Fishery", lambda _: views.FISHERY_NAMES, lambda w, f: w.sketch.fishery_views(f))
_SUBJECT = Focus[SimulateWorkflow]("Plot", lambda w: list(w.subjects), lambda w, name: w.subjects[name]())


def _editor(title: str, path: str, keys: tuple[str, ...], rows: str) -> Overrides[SimulateRecipe, SimulateWorkflow]:
    row_type = spec_at(SimulateRecipe, path).kind
    return Overrides(title, path, keys, lambda w: Table.of_records(title, row_type, getattr(w.setup, rows)))


def _stocks(form: Form[SimulateRecipe]) -> None:
    form.file("STK file", "stocks.stk", "STK files (*.stk *.STK);;All files (*)")
    form.check("Use the example's stocks", "stocks.example", when=lambda r: not r.stocks.stk)
    form.line("Survival, ages 2 to 5", "stocks.survival")


def _fisheries(form: Form[SimulateRecipe]) -> None:
    form.line("Year of the change", "fishing.change_year")
    form.line("Terminal harvest rate", "fishing.terminal_rate")
    form.check("Rescale the steps to these stocks", "fishing.scaled")


def _tags(form: Form[SimulateRecipe]) -> None:
    form.line("Tagged, each stock and brood", "tags.tagged")
    form.line("Survival to age 2", "tags.survival")
    form.line("Share of catch sampled", "tags.sampling_rate")
    form.line("Share of escapement sampled", "tags.escapement_sampling_rate")
    form.line("CV of recruits", "variation.recruits")
    form.line("CV of distribution", "variation.distribution")
    form.line("CV of maturation", "variation.maturation")
    form.line("CV of the terminal rate", "variation.terminal_rate")


def _indices(form: Form[SimulateRecipe]) -> None:
    form.line("Base years", "estimates.base_years")
    form.line("Years to score", "estimates.scored_years")
    form.line("Mean recoveries needed", "estimates.least_mean")
    methods = {"proportion": "Average proportion", "least squares": "Least squares"}
    form.choice("Missing strata", "estimates.missing_strata", methods)
    form.line("Least catch of a full stratum", "estimates.least_catch")


def _design(form: Form[SimulateRecipe]) -> None:
    form.line("Scenarios", "design.scenarios")
    form.line("Seed", "design.seed")
    form.line("Histories", "design.histories")
    form.line("Samples of each", "design.samples")
    form.line("First year", "design.first_year")
    form.line("Last year", "design.last_year")
    form.check("Budget: try other tags and sampling", "budget.run")
    form.line("Budget's samples of each", "budget.samples", when=lambda r: r.budget.run)
    form.line("Numbers tagged", "budget.tagged", when=lambda r: r.budget.run)
    form.line("Shares of catch sampled", "budget.sampling_rates", when=lambda r: r.budget.run)


STEPS: Steps[SimulateRecipe, SimulateWorkflow] = (
    Step(
        "Stocks",
        "An STK gives each stock's size and maturation. Its rates share the stock among four ocean fisheries.",
        _stocks,
        [
            _editor("Stocks", "stocks.edits", ("stock",), "stocks"),
            _editor("Ages", "stocks.ages", ("stock", "age"), "ages"),
        ],
        preview=lambda w: [views.distribution(w.setup)],
    ),
    Step(
        "Fisheries",
        f"A quota is the expected catch times its step's multiplier. Scenario 2 cuts it. {_SKETCHED}",
        _fisheries,
        [
            _editor("Fisheries", "fishing.edits", ("fishery",), "fisheries"),
            _editor("Steps", "fishing.steps", ("fishery", "step"), "steps"),
            _editor("Seasons", "fishing.seasons", ("fishery", "period"), "seasons"),
        ],
        preview=lambda w: [*views.true_rates(w.setup, w.sketch.trials), views.steps_in_force(w.setup)],
        wide=True,
    ),
    Step(
        "Tags and chance", f"How many tags are seen, and how much the coast varies. {_SKETCHED}", _tags, focus=_SKETCH
    ),
    Step(
        "Indices",
        f"Each sample gets a cohort analysis, and then the three indices. {_SKETCHED}",
        _indices,
        focus=_SKETCH,
    ),
    Step("Design and budget", f"The whole design runs when you go to the results. {_SKETCHED}", _design, focus=_SKETCH),
    Step("Results", f"{TYPICAL} {BOXES}", naming, preview=lambda w: w.tables(), focus=_SUBJECT),
)

"""Base Calibration's pages."""

from chinook_desktop.tools.calibration.collapse import catch_editor, sport_check
from chinook_desktop.widgets.dialogs import files_like
from chinook_desktop.wizard.editors import Overrides
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.step import Focus, Step, Steps, results
from chinook_engine.data.stocks import MODEL_STOCKS
from chinook_engine.loading.mdl_sets import SKIP, match_table
from chinook_engine.tools.calibration import views
from chinook_engine.tools.calibration.recipe import CalibrationRecipe, SamplingRate, StockRow, TerminalFlag
from chinook_engine.tools.calibration.workflow import CalibrationWorkflow
from chinook_engine.values.fisheries import Fishery

_STOCK = Focus[CalibrationWorkflow]("Stock", lambda w: w.calibration.stocks, lambda w, stock: w.stock_views(stock))


def _files(form: Form[CalibrationRecipe]) -> None:
    form.folder("Folder of MDL files", "folder")
    form.files("MDL recipes", "mdl_recipes", files_like("toml"), "Optional: these are rebuilt in the same action")
    form.file("Earlier STK", "like", files_like("STK"), "Optional: gives the stock order and initial cohorts")
    form.check(
        "Stop unless the stocks are those of the earlier STK or the stock table",
        "only_listed",
        lambda r: r.like or r.stock_table,
    )
    form.skipped("skip")


def _fisheries(form: Form[CalibrationRecipe]) -> None:
    form.table("Fishery table", "parameters.table", Fishery, "The shipped parameters")
    form.table("Terminal flags", "parameters.flag_table", TerminalFlag, "By the kind of fishery")


def _stocks(form: Form[CalibrationRecipe]) -> None:
    form.table("Stock table", "stock_table", StockRow, "Optional: or fill in the table below")
    form.file("Earlier BSE", "like_bse", files_like("BSE"), "Optional: gives starting values and the layout")
    form.choice(
        "Ricker a",
        "ricker",
        {
            "exact": "Exact solution",
            "fine search": "Legacy search, 1 to 6 by 0.001",
            "coarse search": "Legacy search, 1 to 3 by 0.1",
        },
    )
    form.choice(
        "Initial cohorts",
        "initial_cohorts",
        {"stk": "From the earlier STK", "escapement": "Expanded by base escapement"},
        lambda r: r.like,
    )


def _uncertainty(form: Form[CalibrationRecipe]) -> None:
    form.check("Give intervals for the rates", "uncertainty.apply")
    for text, field in (
        ("Usual sampling rate", "sampling_rate"),
        ("Resamples", "resamples"),
        ("Interval level", "level"),
        ("Seed", "seed"),
    ):
        form.line(text, f"uncertainty.{field}", when=lambda r: r.uncertainty.apply)
    form.table("Sampling rates", "uncertainty.table", SamplingRate, when=lambda r: r.uncertainty.apply)


STEPS: Steps[CalibrationRecipe, CalibrationWorkflow] = (
    Step(
        "MDL files",
        "Each file is matched to a stock by its name and its first line. Correct any that is wrong, or skip it.",
        _files,
        [
            Overrides(
                "Files and stocks",
                "matches",
                ("file",),
                lambda w: match_table(w.calibration.matched),
                choices=lambda w: {
                    "Stock": (SKIP, *dict.fromkeys([*MODEL_STOCKS, *(file.proposed for file in w.calibration.matched)]))
                },
            )
        ],
        lambda w: views.file_sizes(w.calibration),
        wide=True,
    ),
    Step(
        "Collapse and sport",
        "The troll strata are added up into ALASKA T and WCVI T. "
        "Most legacy MDL files have had the sport adjustment already, and a warning names any that lack it.",
        sport_check,
        [catch_editor()],
        lambda w: views.ledger(w.calibration),
    ),
    Step(
        "Fisheries",
        "These rates set the incidental deaths that go with each landed fish. "
        "Terminal catch comes from the mature run.",
        _fisheries,
        [
            Overrides("Parameters", "parameters.edits", ("name",), lambda w: views.parameter_table(w.calibration)),
            Overrides(
                "Terminal flags",
                "parameters.flag_edits",
                ("stock", "fishery"),
                lambda w: w.calibration.settings.flag_table(w.calibration.fish.catch),
            ),
        ],
        lambda w: views.mortality(w.calibration),
        wide=True,
    ),
    Step(
        "Stocks",
        "Escapements turn tags into fish and set each stock's productivity. Without them there is an STK but no BSE.",
        _stocks,
        [Overrides("Stock table", "stock_edits", ("code",), lambda w: views.stock_table(w.calibration))],
        lambda w: [views.production_table(w.calibration)],
        Focus(
            "Stock",
            _STOCK.options,
            lambda w, stock: views.ricker_curve(w.calibration, w.calibration.stocks.index(stock)),
        ),
        wide=True,
    ),
    Step(
        "Uncertainty",
        "Optional. The tags that samplers saw are drawn again at random, to show how far each rate could be off.",
        _uncertainty,
        [Overrides("Sampling rates", "uncertainty.edits", ("fishery",), lambda w: w.resampler.rate_table())],
        focus=_STOCK,
        narrow=True,
    ),
    results(
        "The STK holds each stock's maturation, AEQ and exploitation rates.",
        focus=_STOCK,
    ),
)

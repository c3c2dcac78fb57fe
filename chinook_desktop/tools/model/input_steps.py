"""The pages that gather the model's inputs. Each input is a legacy file, then a table, then what is typed."""

from chinook_desktop.tools.model.shared import ModelForm, ModelStep, by_fishery, by_stock, editor, names
from chinook_desktop.widgets import dialogs
from chinook_desktop.widgets.dialogs import files_like
from chinook_desktop.wizard.editors import Overrides, Rows
from chinook_desktop.wizard.step import Step
from chinook_engine.formats.text import load
from chinook_engine.tools.model import input_charts as charts
from chinook_engine.tools.model.legacy import recipe_from_opt
from chinook_engine.tools.model.recipe import ModelRecipe
from chinook_engine.values import model_rows as rows
from chinook_engine.values.errors import InputError


def _files(form: ModelForm) -> None:
    def from_opt(recipe: ModelRecipe) -> ModelRecipe:
        if not (path := dialogs.open_file(form, "OPT file", files_like("OPT"))):
            return recipe
        try:
            recipe = recipe_from_opt(document := load(path))
            form.store.refused.emit(" ".join(each.text for each in document.messages if each.is_warning))
        except InputError as error:
            form.store.refused.emit(str(error))
        return recipe

    form.file("BSE file", "bse", files_like("BSE"))
    form.file("STK file", "stk", files_like("STK"))
    form.line("Last year", "last_year", "That of the last run or EV")
    form.line("Title", "title", "Optional")
    form.choice("Shakers", "rules.shakers", {"current": "Current rule", "1995": "1995: stocks weighted by catch"})
    form.choice(
        "Incidental rates",
        "rules.incidental",
        {"current": "Current, with drop-off", "1995": "1995: one rate for each gear"},
    )
    form.action("Fill every step from an OPT file…", "open-opt", from_opt)


def _base_period(form: ModelForm) -> None:
    form.table("Stock table", "stocks.table", rows.ModelStock)
    form.table("Fishery table", "fisheries.table", rows.ModelFishery)
    form.table("Rate table", "base_rates.table", rows.BaseRate)


def _maturation(form: ModelForm) -> None:
    form.file("MAT or MSC file", "maturation.file", placeholder="Optional")
    form.table("Table", "maturation.table", rows.MaturationRate, "Optional: such as SACE's maturation file")
    form.line("Years to average (0 is none)", "maturation.recent_years")


def _dams(form: ModelForm) -> None:
    form.file("IDL file", "dams.file", files_like("IDL"), "Optional")
    form.table("Table", "dams.table", rows.DamYear)


def _enhancement(form: ModelForm) -> None:
    form.file("ENH file", "enhancement.file", files_like("ENH"), "Optional")
    form.table("Table", "enhancement.table", rows.EnhancedBrood)
    form.line("Spare spawners of", "enhancement.surplus.hatchery")
    form.line("spawn in the river of", "enhancement.surplus.river")
    form.line("Most spare spawners", "enhancement.surplus.most")
    form.line("Stocks of the file to use", "enhancement.count", "All", lambda r: r.enhancement.file)
    form.check("Supplemented fish compete with wild ones", "enhancement.density_dependence")


def _policy(form: ModelForm) -> None:
    form.files("FPA files", "policy.fpa", files_like("fpa"), "Optional: one for each fishery")
    form.file("FP file of 1995", "policy.file", files_like("FP"), "Optional")
    form.table("Table", "policy.table", rows.PolicyScalar)


def _size_limits(form: ModelForm) -> None:
    form.files("PNV files", "size_limits.files", files_like("PNV"), "Optional: one for each fishery")
    form.table("PNV table", "size_limits.table", rows.SizeLimit)
    form.table("Incidental rates", "incidental.table", rows.IncidentalRate)


def _non_retention(form: ModelForm) -> None:
    form.file("CNR file", "non_retention.file", files_like("CNR"), "Optional")
    form.table("Table", "non_retention.table", rows.NonRetentionYear)
    form.line("Fisheries of the file to use", "non_retention.count", "All", lambda r: r.non_retention.file)


def _ceilings(form: ModelForm) -> None:
    form.file("CEI file", "ceilings.file", files_like("CEI"), "Optional")
    form.table("Table", "ceilings.table", rows.Ceiling, "Optional: fishery, year and catch")


def _runs(form: ModelForm) -> None:
    form.file("FCS file", "runs.file", files_like("FCS"), "Without runs, the EVs are projected as they are")
    form.check("Leave out its stocks that the BSE file lacks", "runs.skip_others", lambda r: r.runs.skip_others)
    form.table("Table of runs", "runs.table", rows.ObservedRun)
    form.table("What they count", "runs.kind_table", rows.RunKind)


def _evs(form: ModelForm) -> None:
    form.file("EVO file", "evs.file", files_like("EVO"), "Optional if there are runs")
    form.table("Table", "evs.table", rows.Ev, "Optional: such as an earlier run's ev.csv")
    form.check("Start flat, from EVs of 1", "calibration.flat_start")
    form.line("Stocks of the file to use", "evs.count", "All", lambda r: r.evs.file)


INPUT_STEPS: tuple[ModelStep, ...] = (
    Step(
        "Model files",
        "The BSE and STK files say which stocks and fisheries there are, and how they were fished in 1979-82.",
        _files,
        preview=lambda w: [charts.base_rates(w.model)],
    ),
    Step(
        "Base period",
        "Optional. Change what the BSE and STK files say, without changing the files.",
        _base_period,
        [
            editor("Stocks", "stocks", "stock"),
            editor("Fisheries", "fisheries", "fishery"),
            editor("Base rates", "base_rates", "stock", "fishery"),
        ],
        wide=True,
    ),
    Step(
        "Maturation",
        "The share of each age that leaves the sea. "
        "Years without a rate take the STK's. Those after the last rate can take a recent mean.",
        _maturation,
        [editor("Maturation", "maturation", "stock", "year", "age")],
        focus=by_stock(charts.maturation, "maturation"),
    ),
    Step(
        "Dams",
        "The share of the escapement that passes the dams and spawns.",
        _dams,
        [editor("Dam survival", "dams", "stock", "year")],
        focus=by_stock(charts.dams, "dams"),
    ),
    Step(
        "Enhancement",
        "Hatcheries that release more or fewer smolts than in the base period make more or fewer fish.",
        _enhancement,
        [editor("Enhancement", "enhancement", "stock", "brood")],
        focus=by_stock(charts.enhancement, "enhancement"),
    ),
    Step(
        "Fishery policy",
        "A fishery policy scalar (FP) multiplies a base-period exploitation rate, year by year.",
        _policy,
        [editor("FP", "policy", "fishery", "stock", "year"), Rows("Your rows", "policy.edits", choices=names)],
        focus=by_fishery(charts.policy),
    ),
    Step(
        "Size limits",
        "PNV is the share of fish that are too small to keep. "
        "Some of those released die, as do some that drop off the gear.",
        _size_limits,
        [editor("PNV", "size_limits", "fishery", "year"), editor("Incidental rates", "incidental", "fishery", "year")],
        focus=by_fishery(charts.size_limits, "size_limits"),
    ),
    Step(
        "Non-retention",
        "While a fishery stays open for other salmon, Chinook of every size are released, and some die.",
        _non_retention,
        [editor("Non-retention", "non_retention", "fishery", "year")],
        wide=True,
    ),
    Step(
        "Ceilings",
        "A factor, RT, scales a fishery to land its ceiling, relative to its base years. "
        "Force past years to their catch.",
        _ceilings,
        [editor("Ceilings", "ceilings", "fishery", "year")],
        focus=by_fishery(charts.ceilings, "ceilings"),
    ),
    Step(
        "Runs",
        "The observed and forecast runs or escapements that the calibration must return. "
        "A total beside ages rescales them.",
        _runs,
        [
            editor("Runs and forecasts", "runs", "stock", "year"),
            Overrides(
                "What they count",
                "runs.kind_edits",
                ("stock",),
                lambda w: w.model.inputs.table("run_kinds"),
                choices=names,
            ),
        ],
        focus=by_stock(charts.observed_runs, "runs"),
    ),
    Step(
        "Starting EVs",
        "An EV scales a brood's survival to age 1. A calibration starts from these, and a projection keeps them.",
        _evs,
        [editor("EVs", "evs", "stock", "brood")],
        focus=by_stock(charts.starting_evs),
        narrow=True,
    ),
)

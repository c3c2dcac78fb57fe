"""The MDL Builder's pages: the eleven steps from recoveries to an MDL file."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from chinook_desktop.widgets.dialogs import files_like
from chinook_desktop.widgets.table_model import Edit
from chinook_desktop.wizard.editors import Overrides, Rows, Ticks
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.in_force import InForce
from chinook_desktop.wizard.step import Step, Steps, results
from chinook_engine.data.fisheries import SECOND_MAP
from chinook_engine.formats.long_table import RecoveryRow
from chinook_engine.formats.wg4 import IndexRow
from chinook_engine.tools.mdl import views
from chinook_engine.tools.mdl.checks import SOURCE_SETTINGS
from chinook_engine.tools.mdl.fish_flow import FishFlow
from chinook_engine.tools.mdl.mapping import Mapping, target_of
from chinook_engine.tools.mdl.recipe import DamSurvival, MdlRecipe
from chinook_engine.tools.mdl.sources import guess_stock, with_own_hrj
from chinook_engine.tools.mdl.workflow import MdlWorkflow
from chinook_engine.values.belongings import without
from chinook_engine.values.fields import Spec
from chinook_engine.values.fisheries import DROP, ESCAPEMENT, Assignment, FisheryName, is_escapement
from chinook_engine.values.regulations import STARTS, RegulationRow
from chinook_engine.values.views import Table

T = TypeVar("T")


def _of_flow(view: Callable[[FishFlow], T]) -> Callable[[MdlWorkflow], T]:
    return lambda workflow: view(workflow.flow)


def _from(*kinds: str) -> Callable[[MdlRecipe], bool]:
    return lambda recipe: recipe.source.kind in kinds


def _new_source(recipe: MdlRecipe) -> MdlRecipe:
    """Ticks made for other files no longer apply, nor do another kind of source's files. These may name the stock."""
    others = (setting for setting, (_, kinds) in SOURCE_SETTINGS.items() if recipe.source.kind not in kinds)
    recipe = without(recipe, ("source.tag_codes", *others))
    return replace(recipe, stock=guess_stock(recipe.source) or recipe.stock)


@dataclass(frozen=True)
class _TagGroups(Ticks[MdlRecipe, MdlWorkflow]):
    """Ticks replace any list or span of broods, so that what is ticked is what is used."""

    def editable(self, recipe: MdlRecipe) -> dict[str, Spec]:
        return {} if recipe.source.kind == "mdl" else super().editable(recipe)

    def apply(self, recipe: MdlRecipe, table: Table, edits: list[Edit]) -> MdlRecipe:
        codes = tuple(map(str, self.ticked(recipe, table, edits)))
        if recipe.source.kind == "hrj":
            return replace(recipe, source=replace(recipe.source, broods=tuple(map(int, codes))))
        return replace(recipe, source=replace(recipe.source, tag_codes=codes, broods=None, cds=None))


def _recoveries(form: Form[MdlRecipe]) -> None:
    kinds = {"cfiles": "C-files", "hrj": "An HRJ file", "table": "A table of recoveries", "mdl": "MDL files to combine"}
    form.choice("Recoveries from", "source.kind", kinds, then=_new_source)
    form.line("Stock code", "stock", "such as URB", then=with_own_hrj)
    form.folder("Folder of C-files", "source.folder", when=_from("cfiles"), then=_new_source)
    form.file("HRJ file", "source.hrj", files_like("HRJ"), when=_from("hrj"), then=_new_source)
    form.table(
        "Fishery list", "source.fishery_list", FisheryName, "Only if the file does not have 79 fisheries", _from("hrj")
    )
    form.table("Table", "source.table", RecoveryRow, "Tag code or brood, age, fishery, recoveries", _from("table"))
    form.files("MDL files", "source.mdl_files", files_like("MDL"), when=_from("mdl"))
    form.file(
        "CDS list",
        "source.cds",
        placeholder="Optional: any text with tag codes",
        when=_from("cfiles", "table"),
        then=_new_source,
    )
    form.line("Broods", "source.broods", "such as 1975-1977", _from("cfiles", "hrj", "table"))
    histories = {None: "As the ages show", "fall": "Fall (ages 2-5)", "yearling": "Yearling (ages 3-6)"}
    form.choice("Life history", "source.life_history", histories, _from("cfiles", "hrj", "table"))
    form.check("Allow incomplete broods", "source.allow_incomplete", _from("hrj"))
    form.line(
        "Mean maturation",
        "source.mean_maturation",
        "3 rates; blank: from complete broods",
        lambda r: r.source.allow_incomplete,
    )
    form.skipped("source.skip")
    form.line("Start age in files", "source.first_age", "as the files say", _from("cfiles"))


@dataclass(frozen=True)
class _Map(Overrides[MdlRecipe, MdlWorkflow]):
    def name_for(self, typed: str, names: Sequence[str], heading: str, confirmed: Collection[str]) -> str:
        """As in a CMB file, a target may be given by its number."""
        fisheries = tuple(name for name in names if name not in (ESCAPEMENT, DROP))
        target = target_of(typed.strip(), fisheries) if typed.strip().isdecimal() or is_escapement(typed) else None
        return super().name_for(target or typed, names, heading, confirmed)


def _map_editor(path: str, mapping: Callable[[MdlWorkflow], Mapping]) -> _Map:
    return _Map(
        "Map",
        f"{path}.edits",
        ("source",),
        lambda workflow: mapping(workflow).table("Fishery map"),
        choices=lambda workflow: {"To fishery": (ESCAPEMENT, DROP, *mapping(workflow).fisheries)},
    )


def _first_map(form: Form[MdlRecipe]) -> None:
    form.table("CMB table", "first_map.table", Assignment, "The shipped map")
    form.choice(
        "Strays", "strays", {"escapement": "Count as escapement", "drop": "Drop", "keep": "Keep apart in the cohort"}
    )


def _dams(form: Form[MdlRecipe]) -> None:
    form.check("Correct escapement for inter-dam loss", "dam_loss.apply")
    form.table(
        "Survival table", "dam_loss.table", DamSurvival, "Optional: or type the rates below", lambda r: r.dam_loss.apply
    )


def _regulations(form: Form[MdlRecipe]) -> None:
    form.choice("Start from", "regulations.start", STARTS)
    form.table("PSL table", "regulations.table", RegulationRow, "Optional: laid over the start")
    rows: dict[int | None, str] = {
        None: "As usual for the stock",
        1: "Every age",
        **{row: f"Age {row + 1} ({row + 2} for a yearling stock)" for row in (2, 3, 4)},
        5: "Never",
    }
    form.choice("Ocean nets terminal from", "regulations.nets_terminal_from_row", rows)
    form.line("Mean length by age", "regulations.mean_length", "4 values, for size limits")
    form.line("SD of length", "regulations.sd_length", "4 values", lambda r: r.regulations.mean_length)


def _out_of_base(form: Form[MdlRecipe]) -> None:
    form.table("WG4 table", "out_of_base.wg4", IndexRow, "Harvest rate indices by fishery and year")
    remedies = {
        "stop": "Stop and explain",
        "instantaneous": "Scale on the instantaneous rate",
        "cap": "Cap the age's total rate",
    }
    form.choice("If a rate passes 1", "out_of_base.remedy", remedies)
    form.line("Cap at", "out_of_base.cap", when=lambda r: r.out_of_base.remedy == "cap")


def _between_broods(form: Form[MdlRecipe]) -> None:
    weights = {
        "largest": "Each brood up to the largest",
        "equal": "Equal: add the broods as they are",
        "typed": "Typed below",
    }
    form.choice("Weights", "weighting.between_broods", weights)
    form.check(
        "Exclude escapement from the weights",
        "weighting.exclude_escapement",
        lambda r: r.weighting.between_broods == "largest",
    )


@dataclass(frozen=True)
class _TypedWeights(Overrides[MdlRecipe, MdlWorkflow]):
    def apply(self, recipe: MdlRecipe, table: Table, edits: list[Edit]) -> MdlRecipe:
        recipe = super().apply(recipe, table, edits)
        return (
            replace(recipe, weighting=replace(recipe.weighting, between_broods="typed"))
            if recipe.weighting.weights
            else recipe
        )


@dataclass(frozen=True)
class _DamRates(Overrides[MdlRecipe, MdlWorkflow]):
    def apply(self, recipe: MdlRecipe, table: Table, edits: list[Edit]) -> MdlRecipe:
        recipe = super().apply(recipe, table, edits)
        return replace(recipe, dam_loss=replace(recipe.dam_loss, apply=True)) if recipe.dam_loss.edits else recipe


@dataclass(frozen=True)
class _Moves(Overrides[MdlRecipe, MdlWorkflow]):
    """Typing a fraction selects its fishery, and unticking one forgets its fraction."""

    def apply(self, recipe: MdlRecipe, table: Table, edits: list[Edit]) -> MdlRecipe:
        selected, fraction = map(table.columns.index, ("Selected", "Fraction"))
        ticks = {row for row, column, _ in edits if column == selected}
        typed: list[Edit] = [
            (row, selected, True) for row, column, text in edits if column == fraction and text and row not in ticks
        ]
        recipe = super().apply(recipe, table, [*edits, *typed])
        unticked = {table.rows[row][0] for row in ticks}
        return replace(
            recipe, moves=tuple(move for move in recipe.moves if move.selected or move.fishery not in unticked)
        )


def _output(form: Form[MdlRecipe]) -> None:
    form.line("Model stock code", "model_stock", "the same as the stock")
    form.choice(
        "MDL layout",
        "layout",
        {"decimal": "Decimals (since 2017)", "integer": "Whole fish (before 2017)", "both": "Both"},
    )
    form.line("Number tagged", "tagged", "from the source")
    form.line("Number released", "released", "from the source")


STEPS: Steps[MdlRecipe, MdlWorkflow] = (
    Step(
        "Recoveries",
        "Choose the tagged fish that will stand for the stock. Base-period and later broods may be mixed.",
        _recoveries,
        [_TagGroups("Tag codes and broods", "source.tag_codes", "Use", "Tag code", _of_flow(views.tag_groups))],
        _of_flow(views.recoveries),
    ),
    Step(
        "Weight tag codes",
        "Optional. Each tag code counts in proportion to the release it represents, and the brood stays in tag units.",
        lambda form: form.check("Weight within brood year by production releases", "weighting.within_brood"),
        preview=_of_flow(views.code_weights),
    ),
    Step(
        "First fishery map",
        "Recoveries are gathered into analysis fisheries. "
        "What goes to escapement here carries no incidental mortality.",
        _first_map,
        [_map_editor("first_map", lambda workflow: workflow.flow.inputs.first_map)],
        _of_flow(views.first_map),
    ),
    Step(
        "Inter-dam loss",
        "Optional. Escapement is divided by that year's dam survival, putting back the fish lost between dams.",
        _dams,
        [_DamRates("Dam survival", "dam_loss.edits", ("year",), _of_flow(views.dam_survival))],
        _of_flow(views.dam_loss),
    ),
    Step(
        "Edit escapement",
        "Optional. Replace a poorly sampled escapement with a number, or with what an exploitation or "
        "maturation rate implies.",
        editors=[Overrides("Escapement", "escapement_edits", ("brood", "age"), _of_flow(views.escapement_cells))],
        preview=_of_flow(views.escapement_edits),
        wide=True,
    ),
    Step(
        "Regulations",
        "Each brood is rebuilt from its oldest fish down, adding the shakers, drop-offs and non-retention "
        "deaths of its own years.",
        _regulations,
        [
            InForce(
                "In force", "regulations.edits", ("fishery", "first_year", "last_year"), _of_flow(views.regulations)
            ),
            Rows(
                "Your rules, by year",
                "regulations.edits",
                choices=_of_flow(views.fishery_choices),
                closed=True,
                labels=_of_flow(views.pnv_by_age),
            ),
        ],
        lambda workflow: views.cohorts(workflow.flow, workflow.flow.cohort),
        wide=True,
    ),
    Step(
        "Out of base",
        "Optional. Ticked broods are fished again at base-period rates: "
        "each fishery's rate is divided by its index for that year.",
        _out_of_base,
        [
            Ticks("Broods", "out_of_base.broods", "Adjust", "Brood", _of_flow(views.brood_periods)),
            Overrides("Indices", "out_of_base.edits", ("fishery", "year"), lambda w: w.flow.inputs.indices.table()),
            Overrides("Sampling", "out_of_base.sampling", ("fishery",), _of_flow(views.sampling_ratios)),
        ],
        _of_flow(views.out_of_base),
    ),
    Step(
        "Move to escapement",
        "Optional. A fraction of each selected terminal fishery's catch counts as escapement. "
        "Unselected fisheries move nothing.",
        editors=[_Moves("Terminal fisheries", "moves", ("fishery",), _of_flow(views.terminal_fisheries))],
        preview=_of_flow(views.moves),
        wide=True,
    ),
    Step(
        "Weight broods",
        "The broods are weighted and added together. By default each is scaled up to the largest, so that all "
        "count alike.",
        _between_broods,
        [_TypedWeights("Broods", "weighting.weights", ("brood",), _of_flow(views.brood_totals))],
        _of_flow(views.brood_weights),
    ),
    Step(
        "Second fishery map",
        "Analysis fisheries become the MDL file's fisheries. "
        "What goes to escapement here takes its incidental deaths along.",
        lambda form: form.table("CMB table", "second_map.table", Assignment, "The shipped map", template=SECOND_MAP),
        [_map_editor("second_map", lambda workflow: workflow.flow.second_map)],
        _of_flow(views.second_map),
    ),
    results(
        "The MDL file holds landed catch and escapement. The ledger accounts for every fish on the way there.", _output
    ),
)

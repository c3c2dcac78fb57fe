"""Controls and previews that the policy tools share."""

from dataclasses import dataclass, replace
from typing import Any

from chinook_desktop.widgets.dialogs import files_like
from chinook_desktop.widgets.table_model import Edit
from chinook_desktop.wizard.editors import Rows
from chinook_desktop.wizard.form import Form, When
from chinook_desktop.wizard.step import Focus
from chinook_engine.model.views import Table
from chinook_engine.workflows.policy.fisheries import PRESETS
from chinook_engine.workflows.policy.recipe import UNITS

FP_STOCK = Focus(
    "Stock", lambda w: list(w.scalars.names) if w.scalars else [], lambda w, name: w.scalars.stock_views(name)
)


def _own_strata(recipe: Any) -> Any:
    fishery = recipe.fishery
    return replace(
        recipe, fishery=replace(fishery, preset="custom", strata=PRESETS.get(fishery.preset, fishery.strata))
    )


@dataclass(frozen=True)
class _Strata(Rows):
    """Shows a preset's strata. Editing them makes them the user's own."""

    def rows(self, recipe: Any) -> Any:
        return _own_strata(recipe).fishery.strata

    def apply(self, recipe: Any, table: Table, edits: list[Edit]) -> Any:
        return super().apply(_own_strata(recipe), table, edits)


STRATA = _Strata("Strata", "fishery.strata")


def fishery(form: Form) -> None:
    names = {
        "seak": "Southeast Alaska troll",
        "nbc": "Northern B.C. troll",
        "wcvi": "WCVI troll",
        "custom": "My own strata",
    }
    form.choice("Fishery", "fishery.preset", names)
    form.line(
        "Model fishery number", "fishery.model_fishery", "as the strata suggest", lambda r: r.fishery.preset == "custom"
    )


def unit_and_years(form: Form) -> None:
    form.choice("Unit", "unit", {key: text[0].upper() + text[1:] for key, text in UNITS.items()})
    form.line("Base period", "base_years")
    form.line("Last year", "last_year", "the last with data")


def fpa_options(form: Form, wanted: When = None, needs_mdl: When = None) -> None:
    form.file("STK file", "fpa.stk", files_like("STK"), "Gives each stock its block number", wanted)
    form.folder("Folder of MDL files", "fpa.mdl", "From before the collapse", needs_mdl)
    form.line("Years to project", "fpa.projection_years", when=wanted)
    form.line("From the mean of the last", "fpa.averaged_years", when=wanted)
    form.line("Decimals", "fpa.decimals", "all", wanted)
    form.check("Set the base years to 1", "fpa.base_years_are_one", wanted)

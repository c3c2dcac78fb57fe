"""Controls and previews that the policy tools share."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from chinook_desktop.widgets.dialogs import files_like
from chinook_desktop.widgets.table_model import Edit
from chinook_desktop.wizard.editors import Editor, Overrides, Rows
from chinook_desktop.wizard.form import Form, When
from chinook_desktop.wizard.step import Focus
from chinook_engine.formats.stk import read_stk
from chinook_engine.loading.mdl_sets import SKIP, match_table
from chinook_engine.tools.policy.fisheries import PRESETS
from chinook_engine.tools.policy.fp import FpRecipe, FpWorkflow
from chinook_engine.tools.policy.recipe import PolicyRecipe, Stratum
from chinook_engine.tools.policy.spfi_route import matched_files
from chinook_engine.tools.policy.workflow import PolicyWorkflow
from chinook_engine.values.views import Table

P = TypeVar("P", PolicyRecipe, FpRecipe)
S = TypeVar("S", PolicyWorkflow, FpWorkflow)


def fp_stock() -> Focus[S]:
    return Focus(
        "Stock",
        lambda w: list(w.scalars.names) if w.scalars else [],
        lambda w, name: w.scalars.stock_views(name) if w.scalars else [],
    )


def mdl_matches(wanted: Callable[[S], bool] = lambda _: True) -> Editor[P, S]:
    """Which stock each MDL file is taken for."""

    def stocks(workflow: S) -> tuple[str, ...]:
        path = workflow.recipe.fpa.stk
        return workflow.job.read(path, read_stk).stocks if path else ()

    def table(workflow: S) -> Table | None:
        choice = workflow.recipe.fpa
        if not (wanted(workflow) and choice.mdl):
            return None
        return match_table(matched_files(stocks(workflow), choice, workflow.job))

    return Overrides(
        "MDL files", "fpa.matches", ("file",), table, choices=lambda w: {"Stock": (SKIP, *stocks(w))}, closed=True
    )


def _own_strata(recipe: P) -> P:
    fishery = recipe.fishery
    return replace(
        recipe, fishery=replace(fishery, preset="custom", strata=PRESETS.get(fishery.preset, fishery.strata))
    )


@dataclass(frozen=True)
class Strata(Rows[P, S]):
    """Shows a preset's strata. Editing them makes them the user's own."""

    def name_for(self, typed: str, names: Sequence[str], heading: str, confirmed: Collection[str]) -> str:
        """An HRJ fishery may be given by its number."""
        number = typed.strip()
        is_number = number.isdecimal() and 1 <= int(number[:9]) <= len(names)
        return number if is_number else super().name_for(typed, names, heading, confirmed)

    def rows(self, recipe: P) -> Sequence[Stratum]:
        return _own_strata(recipe).fishery.strata

    def apply(self, recipe: P, table: Table, edits: list[Edit]) -> P:
        return Rows[P, S](self.title, self.path).apply(_own_strata(recipe), table, edits)


def fishery(form: Form[P]) -> None:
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


def fpa_options(form: Form[P], wanted: When[P] = None, needs_mdl: When[P] = None) -> None:
    form.file("STK file", "fpa.stk", files_like("STK"), "Gives each stock its block number", wanted)
    form.folder("Folder of MDL files", "fpa.mdl", "From before the collapse", needs_mdl)
    form.line("Years to project", "fpa.projection_years", when=wanted)
    form.line("Last years to average", "fpa.averaged_years", when=wanted)
    form.line("Decimals", "fpa.decimals", "all", wanted)
    form.check("Set the base years to 1", "fpa.base_years_are_one", wanted)
    form.skipped("fpa.skip", "MDL files left out")
    form.clearable("Clear my stocks for the MDL files", "fpa.matches")
    form.clearable("Clear my indicators", "fpa.indicators")

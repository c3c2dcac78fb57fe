"""The import's pages: from RMIS downloads and CAS exports to recoveries by stock, brood, age and fishery."""

from dataclasses import dataclass, replace

from chinook_desktop.widgets.table_model import Edit
from chinook_desktop.wizard.editors import Choices, Editor, Overrides, Rows
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.step import Focus, Step, Steps
from chinook_engine.formats.download_rows import DownloadRow, ReleaseRow
from chinook_engine.tools.recoveries import rule_views, views
from chinook_engine.tools.recoveries.recipe import MARKS, Estimate, Home, RecoveriesRecipe, Rule
from chinook_engine.tools.recoveries.result import FISHERIES
from chinook_engine.tools.recoveries.rules import TARGETS, UNCHECKED, YOURS, alone, takes
from chinook_engine.tools.recoveries.workflow import RecoveriesWorkflow
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.fields import Spec
from chinook_engine.values.views import Table, View

_PREFIXES = "Homes by prefix"
_RULE_KEYS = ("fishery_codes", "location_prefix", "months", "stock")


def _files(form: Form[RecoveriesRecipe]) -> None:
    form.tables("Recoveries", "files", DownloadRow, "RMIS downloads or CAS exports, as CSV or workbooks")
    form.tables("Releases", "releases", ReleaseRow, "RMIS or CAS releases, or tag codes with their stocks and broods")
    form.choice(
        "A run year sent twice", "resubmitted", {"stop": "Stop and explain", "later": "Take the later submission"}
    )


def _codes(form: Form[RecoveriesRecipe]) -> None:
    form.line("Stocks", "codes.stocks", "all that the files name; or a code for the one stock")
    form.line("Broods", "codes.broods", "all")
    form.choice("Marks", "codes.marks", MARKS)


def _rules(form: Form[RecoveriesRecipe]) -> None:
    form.table("Table of rules", "rules.table", Rule, "The shipped rules")
    form.choice("What no rule takes", "rules.unmapped", {"stop": "Stops the import", "drop": "Is dropped, and logged"})
    form.check("I have checked the names of CAS's fine fisheries", "rules.fine_fisheries_confirmed")


def _estimates(form: Form[RecoveriesRecipe]) -> None:
    form.table("Table of estimates", "estimates.table", Estimate, "Optional: stock, brood, age, fishery, recoveries")
    overlaps = {"add": "Add the estimate to them", "replace": "Let the estimate replace them"}
    form.choice("If the files have those fish", "estimates.overlap", overlaps)


def _stocks(workflow: RecoveriesWorkflow) -> list[str]:
    return sorted({choice.stock for choice in workflow.choosing.choices if choice.stock and not choice.why_not})


def _pick_choices(workflow: RecoveriesWorkflow) -> Choices:
    return {"Stock in the files": workflow.choosing.named_stocks}


def _if_any(table: Table) -> Table | None:
    return table if table.rows else None


def _rule_choices(workflow: RecoveriesWorkflow) -> Choices:
    return {"ERA fishery": TARGETS, "To fishery": TARGETS, "Basis": ("confirmed", "checked", UNCHECKED, YOURS)}


@dataclass(frozen=True)
class _Homes(Editor[RecoveriesRecipe, RecoveriesWorkflow]):
    """A tick makes one place a stock's home, and changes no other row."""

    def table(self, workflow: RecoveriesWorkflow) -> Table | None:
        return _if_any(rule_views.escapement_places(workflow.sorting))

    def editable(self, recipe: RecoveriesRecipe) -> dict[str, Spec]:
        return {"Home": Spec.simple("Home", bool)}

    def apply(self, recipe: RecoveriesRecipe, table: Table, edits: list[Edit]) -> RecoveriesRecipe:
        homes = recipe.homes
        for row, _, is_home in self._parsed(recipe, table, edits):
            place, stock = table.column("Location")[row], table.column("Stock")[row]
            if bool(is_home) == table.column("Home")[row]:
                continue
            taking = [home for home in recipe.homes if takes(home, stock, place)]
            own = [home for home in taking if home.location_prefix.upper() == alone(place).upper()]
            if not is_home and (wider := [home.location_prefix for home in taking if home not in own]):
                raise InputError(
                    f"{place} is home because it starts with {listing(wider)}. Change or clear that under {_PREFIXES}."
                )
            if bool(is_home) == bool(own):
                raise InputError(f"A rule decides what {place} counts as. Change it on the next page.")
            homes = (*homes, Home(alone(place), stock)) if is_home else tuple(h for h in homes if h not in own)
        return replace(recipe, homes=tuple(dict.fromkeys(homes)))


def _fates(workflow: RecoveriesWorkflow) -> list[View]:
    return [views.row_ledger(workflow.sorting)]


def _unmapped(workflow: RecoveriesWorkflow) -> Table | None:
    """The column to fill in comes first, with what the user decides by. The table is wider than a small screen."""
    table = workflow.unmapped
    names = tuple(dict.fromkeys(("ERA fishery", "Fish", "Gear", "Place", *table.columns)))
    return _if_any(Table(table.title, names, tuple(zip(*map(table.column, names), strict=True))))


def _of_stock(workflow: RecoveriesWorkflow, stock: str) -> list[View]:
    return [*views.of_stock(workflow.result, stock), rule_views.by_basis(workflow.sorting, stock)]


def _rmis_rules(workflow: RecoveriesWorkflow) -> Table | None:
    return rule_views.rules(workflow.sorting) if workflow.pool.is_rmis.any() else None


def _missing(workflow: RecoveriesWorkflow) -> list[View]:
    tables = (views.no_estimate(workflow.sorting), views.added(workflow.draft))
    return [*filter(_if_any, tables), views.row_ledger(workflow.sorting)]


STEPS: Steps[RecoveriesRecipe, RecoveriesWorkflow] = (
    Step(
        "Files",
        "Choose the downloads. Each sheet is known by its headings, and a row that is there twice is counted once.",
        _files,
        preview=lambda workflow: views.files(workflow.pool, workflow.release_tables),
    ),
    Step(
        "Tag codes",
        "Each tag code is given a stock and a brood. RMIS names no stocks: name one for every code, or pick each "
        "stock's codes by hatchery, stock location and brood.",
        _codes,
        [
            Overrides("Tag codes", "codes.edits", ("tag_code",), lambda workflow: views.tag_codes(workflow.choosing)),
            Rows("Picks", "codes.picks", choices=_pick_choices),
        ],
        lambda workflow: views.broods(workflow.choosing),
        wide=True,
    ),
    Step(
        "Home",
        "Tick each place that is the stock's home, or give how their location codes start. Fish there are escapement, "
        "and those at the other places strays. A CAS export needs nothing here.",
        editors=[_Homes("Places", "homes"), Rows(_PREFIXES, "homes")],
        preview=_fates,
        wide=True,
    ),
    Step(
        "Fisheries",
        "Rules send RMIS recoveries to ERA fisheries by code, place and month. Type a fishery, or DROP, beside each "
        "unmapped row.",
        _rules,
        [
            Overrides("Unmapped", "rules.edits", _RULE_KEYS, _unmapped, choices=_rule_choices, closed=True),
            Overrides("Rules", "rules.edits", _RULE_KEYS, _rmis_rules, choices=_rule_choices, closed=True),
            Overrides(
                "CAS fisheries",
                "rules.cas_edits",
                ("source",),
                lambda workflow: _if_any(rule_views.cas_fisheries(workflow.sorting)),
                choices=_rule_choices,
                closed=True,
            ),
            Rows("Your rules", "rules.edits", choices=_rule_choices, closed=True),
        ],
        lambda workflow: [*_fates(workflow), rule_views.by_basis(workflow.sorting)],
        wide=True,
    ),
    Step(
        "Estimates",
        "Optional. Add the escapement and terminal catch that the files lack, in tagged fish. A tag with no estimate "
        "adds nothing, so look at where those fall.",
        _estimates,
        [
            Rows(
                "Typed estimates",
                "estimates.rows",
                choices=lambda w: {"Fishery": FISHERIES, "Stock": _stocks(w)},
                closed=True,
            )
        ],
        _missing,
        wide=True,
    ),
    Step(
        "Results",
        "recoveries.csv feeds the MDL Builder and the ERA. The ledger accounts for every row that was read.",
        lambda form: form.check("Also write a C-file for each tag code", "cfiles"),
        preview=RecoveriesWorkflow.tables,
        focus=Focus("Stock", lambda workflow: sorted({row.stock for row in workflow.result.rows}), _of_stock),
    ),
)

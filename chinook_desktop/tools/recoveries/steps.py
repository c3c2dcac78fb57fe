"""The import's pages: from RMIS downloads and CAS exports to recoveries by stock, brood, age and fishery."""

from dataclasses import dataclass, replace

from chinook_desktop.widgets.table_model import Edit
from chinook_desktop.wizard.editors import Choices, Editor, Overrides, Rows
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.step import Focus, Step, Steps, results
from chinook_engine.formats.download_rows import DownloadRow, ReleaseRow
from chinook_engine.tools.recoveries import rule_views, views
from chinook_engine.tools.recoveries.recipe import MARKS, Estimate, Home, RecoveriesRecipe, Rule
from chinook_engine.tools.recoveries.result import FISHERIES
from chinook_engine.tools.recoveries.rules import TARGETS, UNCHECKED, YOURS
from chinook_engine.tools.recoveries.workflow import RecoveriesWorkflow
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import Spec
from chinook_engine.values.fisheries import name_key
from chinook_engine.values.views import Table, View

_RULE_KEYS = ("fishery_codes", "location_prefix", "months", "stock")


def _files(form: Form[RecoveriesRecipe]) -> None:
    form.tables("Recoveries", "files", DownloadRow, "RMIS downloads or CAS exports, as CSV or workbooks")
    form.tables("Releases", "releases", ReleaseRow, "RMIS or CAS releases, or tag codes with their stocks and broods")
    form.choice(
        "A run year in two files", "resubmitted", {"stop": "Stop and explain", "later": "Take the later submission"}
    )


def _codes(form: Form[RecoveriesRecipe]) -> None:
    form.line("Stocks", "codes.stocks", "all that the files name; or a code for the one stock")
    form.line("Broods", "codes.broods", "all")
    form.choice("Marks", "codes.marks", MARKS)


def _rules(form: Form[RecoveriesRecipe]) -> None:
    form.table("Table of rules", "rules.table", Rule, "The shipped rules")
    form.choice("What no rule takes", "rules.unmapped", {"stop": "Stops the import", "drop": "Is dropped, and logged"})
    form.check("CAS by tag: the fine fisheries' names are right", "rules.fine_fisheries_confirmed")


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
    """A tick makes a place a stock's home. Clearing it removes the homes that take in that place."""

    def table(self, workflow: RecoveriesWorkflow) -> Table | None:
        return _if_any(rule_views.escapement_places(workflow.sorting))

    def editable(self, recipe: RecoveriesRecipe) -> dict[str, Spec]:
        return {"Home": Spec.simple("Home", bool)}

    def apply(self, recipe: RecoveriesRecipe, table: Table, edits: list[Edit]) -> RecoveriesRecipe:
        homes = recipe.homes
        for row, _, is_home in self._parsed(recipe, table, edits):
            place, stock = table.column("Location")[row], table.column("Stock")[row]
            if not place:
                raise InputError("These recoveries have no location. Give them a rule on the next page.")
            taking = [
                home
                for home in homes
                if place.startswith(home.location_prefix.upper()) and name_key(home.stock or stock) == stock
            ]
            if is_home and not taking:
                homes = (*homes, Home(place, stock))
            elif not is_home:
                homes = tuple(home for home in homes if home not in taking)
        return replace(recipe, homes=homes)


def _fates(workflow: RecoveriesWorkflow) -> list[View]:
    return [views.row_ledger(workflow.sorting)]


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
        "RMIS only. Fish at hatcheries and on spawning grounds are escapement at the stock's home, and strays "
        "anywhere else.",
        editors=[_Homes("Places", "homes"), Rows("Homes, by the start of the location code", "homes")],
        preview=_fates,
        wide=True,
    ),
    Step(
        "Fisheries",
        "A rule sends recoveries to an ERA fishery by RMIS code, place and month. A stock's rule beats a general one, "
        "and then the longest prefix wins.",
        _rules,
        [
            Overrides(
                "Unmapped", "rules.edits", _RULE_KEYS, lambda w: _if_any(w.unmapped), choices=_rule_choices, closed=True
            ),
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
        _fates,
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
    results(
        "recoveries.csv feeds the MDL Builder and the ERA. The ledger accounts for every row that was read.",
        lambda form: form.check("Also write a C-file for each tag code", "cfiles"),
        Focus(
            "Stock",
            lambda workflow: sorted({row.stock for row in workflow.result.rows}),
            lambda workflow, stock: views.of_stock(workflow.result, stock),
        ),
    ),
)

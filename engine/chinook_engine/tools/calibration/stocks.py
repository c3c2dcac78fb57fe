"""The stock table, and each stock's Ricker a."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from chinook_engine.data.stocks import MODEL_STOCKS, standard_code
from chinook_engine.formats.bse import read_bse
from chinook_engine.formats.tables import keyed
from chinook_engine.methods import ricker
from chinook_engine.running.breadcrumb import edit_lines
from chinook_engine.running.job import Job
from chinook_engine.tools.calibration.recipe import CalibrationRecipe, StockRow
from chinook_engine.values.calibration import Bse
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.fields import overlay, specs

USUAL_NET_ROW = 3
USUAL = StockRow(
    "",
    dam_survival=1,
    hatchery=False,
    truncate=False,
    counted_from_row=1,
    nets_terminal_from_row=USUAL_NET_ROW,
    age_2_to_1=2,
)


class StockTable:
    """Defaults, then an earlier BSE file, then the user's table, then edits."""

    def __init__(self, recipe: CalibrationRecipe, job: Job) -> None:
        self.recipe, self.job = recipe, job

    @cached_property
    def bse(self) -> Bse | None:
        return self.job.read(self.recipe.like_bse, read_bse) if self.recipe.like_bse else None

    @property
    def is_phase_2(self) -> bool:
        return bool(self.bse and self.bse.release_mortality is None)

    @cached_property
    def listed(self) -> dict[str, StockRow]:
        table = self.recipe.stock_table
        return keyed(self.job.records(table, StockRow), table, lambda row: standard_code(row.code))

    def _usual(self, code: str) -> StockRow:
        known = MODEL_STOCKS.get(code, {})
        row = StockRow(code, known.get("name", code), indicator=known.get("indicator") or None)
        row = overlay(row, USUAL, ("code",))
        for old in self.bse.stocks if self.bse else ():
            if standard_code(old.code) == code:
                values = (old.optimum_spawners, old.ricker_a, old.dam_survival, old.hatchery, old.truncate)
                row = overlay(row, StockRow(code, old.name, None, None, *values, age_2_to_1=old.age_2_to_1))
        return row

    def given(self, code: str) -> StockRow:
        """What the user's table and edits say."""
        row = self.listed.get(code, StockRow(code))
        for edit in self.recipe.stock_edits:
            row = overlay(row, edit, ("code",)) if standard_code(edit.code) == code else row
        return row

    def row(self, code: str) -> StockRow:
        given = self.given(code)
        row = overlay(self._usual(code), given, ("code",))
        # New escapements call for a new a, in place of the earlier BSE file's.
        return replace(row, fixed_a=given.fixed_a) if given.base_escapement and given.pre_base_escapement else row

    def trail(self, codes: Sequence[str]) -> Iterator[str]:
        for edit in self.recipe.stock_edits:
            if (code := standard_code(edit.code)) in codes:
                before = overlay(self._usual(code), self.listed.get(code, StockRow(code)))
                yield from edit_lines(code, before, edit, ("code",))


@dataclass(frozen=True)
class RickerFit:
    a: float
    optimum: float
    how: str
    warning: str = ""


def fit_ricker(row: StockRow, harvest_rate: float, method: str) -> RickerFit:
    needed = ("optimum_spawners",) if row.fixed_a else ("base_escapement", "pre_base_escapement", "optimum_spawners")
    if missing := [specs(StockRow)[name].label.lower() for name in needed if not getattr(row, name)]:
        raise InputError(
            f"Stock {row.code} lacks its {listing(missing)}, which the BSE file needs. Fill in the stock table.",
            rows=[(row.code,)],
        )
    base, pre_base, optimum = row.base_escapement or 0, row.pre_base_escapement or 0, row.optimum_spawners or 0
    if row.fixed_a:
        return RickerFit(row.fixed_a, optimum, "fixed")
    if harvest_rate >= 1:
        raise InputError(
            f"Stock {row.code} has no escapement in its MDL file, so Ricker a has no solution. "
            "Fix a, or correct the file.",
            rows=[(row.code,)],
        )
    productivity, x = ricker.log_productivity(base, pre_base, harvest_rate), pre_base / optimum
    if method in ricker.SEARCHES:
        a = ricker.search(productivity, x, *ricker.SEARCHES[method])
        on_bound = a in ricker.SEARCHES[method][:2]
        return RickerFit(
            a,
            optimum,
            method,
            f"The search for {row.code}'s Ricker a ended on its bound of {a:g}, so a is not a solution." * on_bound,
        )
    roots = ricker.exact_roots(productivity, x)
    if not roots:
        cause = (
            "too few to replace their parents"
            if productivity <= 0
            else f"so many that a would pass {ricker.LARGEST_A:.2f}"
        )
        raise InputError(
            f"Stock {row.code}: the Ricker equation has no usable root. "
            f"With an exploitation rate of {harvest_rate:.3f}, "
            f"{pre_base:,.0f} spawners gave {base / (1 - harvest_rate):,.0f} adults, {cause}. "
            "Check the two escapements, or fix a.",
            rows=[(row.code,)],
        )
    return RickerFit(
        roots[0],
        optimum,
        "exact",
        f"The Ricker equation of {row.code} has a second root, {roots[-1]:.4f}. The larger was used."
        * (len(roots) > 1),
    )

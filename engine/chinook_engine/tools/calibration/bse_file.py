"""A calibration's figures as a BSE file."""

import statistics
from collections.abc import Sequence

from chinook_engine.data.stocks import standard_code
from chinook_engine.tools.calibration.parameters import FisherySettings
from chinook_engine.tools.calibration.recipe import StockRow
from chinook_engine.tools.calibration.stocks import RickerFit, StockTable
from chinook_engine.values.arrays import BASE_YEARS, ROWS, ByAgeFishery
from chinook_engine.values.calibration import Bse, BseStock
from chinook_engine.values.errors import InputError, listing

NATURAL_MORTALITY = (0.5, 0.4, 0.3, 0.2, 0.1)
GEARS = ("troll", "net", "sport")


def bse_stocks(
    codes: Sequence[str], rows: Sequence[StockRow], fits: Sequence[RickerFit], table: StockTable
) -> tuple[BseStock, ...]:
    """`codes` are spelled as in the STK."""
    unknown = {standard_code(stock.code): stock.unknown for stock in table.bse.stocks} if table.bse else {}
    if table.is_phase_2 and (new := [row.code for row in rows if row.code not in unknown]):
        raise InputError(
            f"This phase II BSE file has no line for {listing(new)}, and each stock needs its two unexplained "
            "numbers. Add what is missing.",
            table.recipe.like_bse,
        )
    return tuple(
        BseStock(
            row.name or code,
            code,
            fit.a,
            fit.optimum,
            row.dam_survival or 1,
            bool(row.hatchery),
            bool(row.truncate),
            row.age_2_to_1 or 2,
            unknown.get(row.code, ((), ())),
        )
        for code, row, fit in zip(codes, rows, fits, strict=True)
    )


def bse_of(
    stocks: tuple[BseStock, ...],
    net_rows: Sequence[int],
    settings: FisherySettings,
    pnv: ByAgeFishery,
    is_phase_2: bool,
) -> Bse:
    """The file holds one release mortality a gear and one age of net maturity, so it takes the commonest."""
    by_gear = ([f.release_mortality or 0.0 for f in settings.fisheries if f.gear == gear] or [0.0] for gear in GEARS)
    return Bse(
        max_age=ROWS + 1,
        first_year=BASE_YEARS[0],
        net_maturity_age=statistics.mode(net_rows) + 1,
        fisheries=tuple(settings.names),
        pnv=pnv,
        natural_mortality=NATURAL_MORTALITY,
        release_mortality=None if is_phase_2 else tuple(map(statistics.mode, by_gear)),
        ocean_net=settings.kinds == "ocean net",
        terminal=settings.flags,
        stocks=stocks,
    )

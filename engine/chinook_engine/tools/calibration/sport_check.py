"""Notice MDL files that lack the sport adjustment among others that have it."""

from collections.abc import Iterator, Sequence

import numpy as np

from chinook_engine.data.stocks import standard_code
from chinook_engine.loading.mdl_sets import MdlFile
from chinook_engine.running.checks import unmatched, unused
from chinook_engine.tools.calibration.recipe import CalibrationRecipe, CollapseRecipe, SportAdjustment
from chinook_engine.tools.calibration.strata import Reshaping, sport_factors
from chinook_engine.values.arrays import ratio
from chinook_engine.values.errors import counted, listing
from chinook_engine.values.messages import Message, warning


def odd_sport(files: Sequence[MdlFile]) -> tuple[list[str], list[str]]:
    """The stocks that have the sport adjustment that most have, and those that lack it.

    An adjusted file's sport recoveries are a fixed share of its troll recoveries at every age. A stock with
    neither is in no list, and both lists are empty if no file is adjusted.
    """
    columns = Reshaping(files[0].mdl.fisheries, SportAdjustment()).sport_and_troll(
        np.array([file.mdl.counts for file in files])
    )
    rounding = np.array([1.0 if (file.mdl.counts % 1 == 0).all() else 2e-6 for file in files])[:, None]
    fits, shows = np.ones(len(files), dtype=bool), np.zeros(len(files), dtype=bool)
    for name, (sport, troll) in columns.items():
        shares = ratio(sport.sum(axis=1), troll.sum(axis=1))
        factors = np.array([sport_factors(SportAdjustment())[name], *shares[shares > 0].round(6)])[:, None, None]
        near = (np.abs(sport - factors * troll) <= rounding + 1e-6 * troll).all(axis=-1)
        exact = near & (sport > 0).any(axis=1) & (rounding[:, 0] < 1)
        # Another factor than the shipped one counts only if several files have it.
        best = int(np.argmax(exact.sum(axis=1) - 1.5 * (np.arange(len(factors)) > 0)))
        fits, shows = fits & near[best], shows | exact[best]
    have = [file.stock for file, adjusted in zip(files, fits & shows, strict=True) if adjusted]
    return have, [file.stock for file, fit in zip(files, fits, strict=True) if have and not fit]


def sport_checks(recipe: CalibrationRecipe | CollapseRecipe, files: Sequence[MdlFile]) -> Iterator[Message]:
    if recipe.sport.apply:
        stocks = {standard_code(file.stock) for file in files}
        absent = (stock for stock in recipe.sport.except_stocks if standard_code(stock) not in stocks)
        yield from unmatched("the exception for", absent, "there is no such stock here", "sport.except_stocks")
        return
    settings = {"sport.edits": "the edited catches", "sport.except_stocks": "the stocks to leave as they are"}
    yield from unused(recipe, "the sport adjustment is off", settings)
    have, lack = odd_sport([file for file in files if file.mdl.fisheries == files[0].mdl.fisheries])
    if lack:
        yield warning(
            f"{listing(lack, 41)} {'does' if len(lack) == 1 else 'do'} not have the sport adjustment, which "
            f"{counted(len(have), 'other stock')} {'has' if len(have) == 1 else 'have'}. "
            "Turn it on (--sport-adjust): it changes nothing in files that have it already.",
            "sport.apply",
        )

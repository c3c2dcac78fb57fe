"""An FPA file from the ROM and each stock's indicator."""

from collections.abc import Iterator, Sequence

import numpy as np

from chinook_engine.data.stocks import MODEL_STOCKS, standard_code
from chinook_engine.formats.stk import read_stk
from chinook_engine.running.checks import unmatched
from chinook_engine.running.job import Job
from chinook_engine.tools.policy.index import Index
from chinook_engine.tools.policy.recipe import FpaChoice
from chinook_engine.tools.policy.scalars import Scalars, finish, overfishing
from chinook_engine.values.arrays import ROWS, ratio
from chinook_engine.values.errors import InputError, Offer, listing
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.policy import Fpa
from chinook_engine.values.years import format_years

STARTLING = 10
"""Times its base-period rate."""


def _startling(fpa: Fpa, stocks: Sequence[str]) -> Iterator[Message]:
    """A stock's own ratio can rest on a handful of tags."""
    cases = [
        f"{stocks[n - 1]} in {format_years(fpa.years[(block > STARTLING).any(axis=0)])} (up to {block.max():.3g})"
        for n, block in fpa.blocks.items()
        if n and block.max() > STARTLING
    ]
    if cases:
        yield warning(
            f"These scalars are over {STARTLING} times the base period: {listing(cases)}. Each is one indicator's own "
            "ratio, which may rest on few tags or an unfinished brood. Check it, or give that stock no indicator.",
            "fpa.indicators",
        )


def indicators(choice: FpaChoice, hrj_stocks: Sequence[str], job: Job) -> dict[str, str]:
    """Each model stock's indicator, in STK order. A stock outside the model's list is its own, if it has a file."""
    stocks = job.read(choice.stk, read_stk).stocks if choice.stk else MODEL_STOCKS
    edits = {standard_code(edit.stock): edit.indicator.upper() for edit in choice.indicators if edit.indicator}
    if unknown := sorted(set(edits.values()) - {*hrj_stocks, "NONE"}):
        raise InputError(
            f"There is no HRJ file for {listing(unknown)}. Choose another indicator, or NONE.",
            setting="fpa.indicators",
            rows=[(stock,) for stock, name in edits.items() if name in unknown],
        )
    usual = {code: code for code in hrj_stocks} | {code: row["indicator"] for code, row in MODEL_STOCKS.items()} | edits
    return {stock: usual.get(standard_code(stock)) or "NONE" for stock in stocks}


def _idle_choices(choice: FpaChoice, stocks: dict[str, str], fpa: Fpa) -> Iterator[Message]:
    blocks = {standard_code(stock): block for block, stock in enumerate(stocks, 1)}
    unknown = (edit.stock for edit in choice.indicators if standard_code(edit.stock) not in blocks)
    yield from unmatched("the indicator of", unknown, "there is no such model stock", "fpa.indicators")
    idle = (
        f"{edit.stock} ({edit.indicator})"
        for edit in choice.indicators
        if (edit.indicator or "NONE").upper() != "NONE" and blocks.get(standard_code(edit.stock), 0) not in fpa.blocks
    )
    yield from unmatched("the indicator of", idle, "none of its ages is in the ROM", "fpa.indicators")


def from_rom(index: Index, fishery: tuple[int, str]) -> Scalars:
    recipe, panel = index.recipe, index.chosen
    known = np.flatnonzero(~np.isnan(index.rom))
    span = slice(0, len(index.years) if recipe.last_year or not known.size else known[-1] + 1)
    if (gaps := np.isnan(index.rom[span])).any():
        raise InputError(
            f"No stock-age qualifies in {format_years(index.years[span][gaps])}, so the FPA file would have a "
            "hole. Add stock-ages, or lower the yearly recoveries needed.",
            setting="selection.least_yearly",
            offer=Offer("Go on without an FPA file", "route", "none"),
        )
    own = np.where(index.qualifying, ratio(panel.rate, index.base_rate[:, None]), index.rom)
    stocks = indicators(recipe.fpa, index.hrj.stocks, index.job)
    blocks = {0: index.rom[span]}
    for position, indicator in enumerate(stocks.values(), 1):
        for s, (stock, age) in enumerate(panel.cells):
            if stock == indicator and index.qualifying[s, span].any():
                blocks.setdefault(position, np.tile(index.rom[span], (ROWS, 1)))[age - index.hrj[stock].first_age] = (
                    own[s, span]
                )
    fpa = finish(fishery, index.years[span], blocks, recipe.fpa, recipe.base_years)
    messages = [*_idle_choices(recipe.fpa, stocks, fpa), *_startling(fpa, list(stocks))]
    if recipe.fpa.stk:
        messages += overfishing(fpa, index.job.read(recipe.fpa.stk, read_stk), "fpa.stk")
    else:
        text = "With no STK chosen, the FPA's blocks are numbered as the 41 stocks of calibration V1.22."
        messages.append(note(text, "fpa.stk"))
    return Scalars(fpa, tuple(stocks), tuple(messages))

"""FPA files by both routes: from an SPFI, or from a ROM and each stock's indicator."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from chinook_engine.data.stock_names import first_age_of
from chinook_engine.data.stocks import MODEL_STOCKS, standard_code
from chinook_engine.formats.stk import read_stk
from chinook_engine.loading.folders import Folder
from chinook_engine.loading.mdl_sets import MdlFile, in_order, load_folder, match_files
from chinook_engine.methods.policy import scalars_from_strata, with_projection
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.job import Job
from chinook_engine.tools.policy.fisheries import Column
from chinook_engine.tools.policy.index import Index
from chinook_engine.tools.policy.recipe import FpaChoice
from chinook_engine.values.arrays import ROWS, Array, ratio
from chinook_engine.values.calibration import Stk
from chinook_engine.values.charts import age_at, age_names
from chinook_engine.values.errors import InputError, Offer, chosen, listing
from chinook_engine.values.fisheries import name_key
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.policy import Fpa, SpfiTable
from chinook_engine.values.views import HeatMap, Table, View, lines
from chinook_engine.values.years import format_years

OTHERS = "All others"
STARTLING = 10
"""Times its base-period rate."""


@dataclass(frozen=True, eq=False)
class Scalars:
    """An FPA file, with the stock codes that its block numbers stand for."""

    fpa: Fpa
    stocks: Sequence[str] = ()
    messages: tuple[Message, ...] = ()

    @property
    def names(self) -> dict[str, int]:
        return {
            (OTHERS, *self.stocks)[n] if n <= len(self.stocks) else f"Stock {n}": n for n in sorted(self.fpa.blocks)
        }

    def views(self) -> list[View]:
        blocks = {name: self.fpa.blocks[n] for name, n in self.names.items()}
        rows = (
            (name, n, age_at(row, first_age_of(name)) if self.stocks else row + 1, *blocks[name][row])
            for name, n in self.names.items()
            for row in range(ROWS)
        )
        years = list(map(str, self.fpa.years))
        table = Table.of("FP scalars", ["Stock", "Block", "Age" if self.stocks else "Age row", *years], rows)
        return [
            table.labelled({"Age row": "Age row (1 is age 2 or 3)"}),
            HeatMap(
                "FP by stock",
                list(blocks),
                years,
                np.array([block[2] for block in blocks.values()]),
                "FP at age 4 (5 for yearling stocks); click a stock for all ages",
            ),
        ]

    def stock_views(self, name: str) -> list[View]:
        block = self.fpa.blocks[self.names[name]]
        return [
            lines(
                f"FP of {name}",
                "Year",
                "FP (base period = 1)",
                self.fpa.years,
                dict(zip(age_names(first_age_of(name)), block, strict=True)),
            )
        ]


def overfishing(fpa: Fpa, stk: Stk, setting: str) -> Iterator[Message]:
    """Scalars that raise a base-period rate to more than all the vulnerable fish."""
    if fpa.fishery > stk.rates.shape[-1]:
        return
    scalars = np.array([fpa.blocks.get(s + 1, fpa.blocks[0]) for s in range(len(stk.stocks))])
    rates = stk.rates[..., fpa.fishery - 1, None] * scalars
    over = (rates > 1) & (scalars > 1)
    cases = [
        f"{stk.stocks[s]} in {format_years(fpa.years[over[s].any(axis=0)])} (up to {rates[s][over[s]].max():.3g})"
        for s in np.flatnonzero(over.any(axis=(1, 2)))
    ]
    if cases:
        yield warning(
            "These scalars take the exploitation rate past 1, so the model would catch more fish than there "
            f"are: {listing(cases)}.",
            setting,
        )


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


def _finish(
    fishery: tuple[int, str], years: Array, blocks: dict[int, Array], choice: FpaChoice, base_years: Sequence[int]
) -> Fpa:
    ahead, averaged, last = choice.projection_years, choice.averaged_years, int(years[-1])
    if ahead and averaged > len(years):
        raise InputError(
            f"The projection averages {averaged} years, but there are only {len(years)}. Average fewer.",
            setting="fpa.averaged_years",
        )
    is_one = np.isin(years, base_years) & choice.base_years_are_one
    projected = {
        n: with_projection(np.where(is_one, 1.0, np.broadcast_to(block, (ROWS, len(years)))), ahead, averaged)
        for n, block in blocks.items()
    }
    title = fishery[1].replace(" ", "_") + (
        f": ({last + 1}-{last + ahead} = {last - averaged + 1}-{last} average)" if ahead else ""
    )
    return Fpa(fishery[0], choice.title or title, np.arange(years[0], last + ahead + 1), projected)


def mdl_folder(choice: FpaChoice) -> Folder:
    return Folder(chosen(choice.mdl, "the folder of MDL files", "fpa.mdl"), "MDL", choice.skip, "fpa.skip")


def mdl_files_of(stk: Stk, choice: FpaChoice, job: Job) -> list[MdlFile]:
    files = load_folder(mdl_folder(choice), job)
    try:
        return in_order(match_files(files, stk.stocks, choice.matches), stk.stocks, file_name(choice.stk))
    except InputError as error:
        error.setting = error.setting or "fpa.matches"
        raise


def from_spfi(
    spfi: SpfiTable,
    columns: Sequence[Column],
    fishery: tuple[int, str],
    stk: Stk,
    files: Sequence[MdlFile],
    choice: FpaChoice,
    base_years: Sequence[int],
) -> Scalars:
    index = spfi.by_stratum
    if len(spfi.strata) == len({column.stratum for column in columns}):
        index = index[:, [column.stratum for column in columns]]
    elif len(spfi.strata) != len(columns):
        raise InputError(
            f"The SPFI file has the strata {listing(spfi.strata)}, but this fishery has "
            f"{listing(c.name for c in columns)}. Choose the right fishery.",
            setting="fishery.preset",
        )
    headings = list(map(name_key, spfi.strata))
    if sorted(headings) == sorted(name_key(column.name) for column in columns):
        index = spfi.by_stratum[:, [headings.index(name_key(column.name)) for column in columns]]
    names = list(map(name_key, files[0].mdl.fisheries))
    if absent := [name for column in columns for name in column.mdl_fisheries if name not in names]:
        raise InputError(
            f"The MDL files have no {listing(absent)}. SPFI to FP needs the files from before the collapse.",
            files[0].path,
        )
    if fishery[0] > stk.rates.shape[-1]:
        raise InputError(
            f"The STK has {stk.rates.shape[-1]} fisheries, so none is number {fishery[0]}. Choose another.", choice.stk
        )
    in_column = np.array([[name in column.mdl_fisheries for column in columns] for name in names])
    recoveries = (np.array([file.mdl.counts[:, :-1, None] for file in files]) * in_column).sum(axis=-2)
    rates = stk.rates[..., fishery[0] - 1]
    scalars = scalars_from_strata(recoveries, rates, index)
    blocks = {0: spfi.index} | {s + 1: block for s, block in enumerate(scalars) if block.any()}
    odd = [stk.stocks[s] for s in np.flatnonzero(((rates > 0) != (recoveries.sum(axis=-1) > 0)).any(axis=1))]
    text = (
        f"The STK and the MDL files disagree on whether {listing(odd)} is caught in this fishery at some age, "
        "which gets an FP of 0. Are they from one calibration?"
    )
    fpa = _finish(fishery, spfi.years, blocks, choice, base_years)
    return Scalars(fpa, stk.stocks, (*[warning(text, "fpa.mdl")] * bool(odd), *overfishing(fpa, stk, "fpa.stk")))


def indicators(choice: FpaChoice, hrj_stocks: Sequence[str], job: Job) -> dict[str, str]:
    """Each model stock's indicator, in STK order. A stock outside the model's list is its own, if it has a file."""
    stocks = job.read(choice.stk, read_stk).stocks if choice.stk else MODEL_STOCKS
    edits = {standard_code(edit.stock): edit.indicator.upper() for edit in choice.indicators if edit.indicator}
    if unknown := sorted(set(edits.values()) - {*hrj_stocks, "NONE"}):
        raise InputError(
            f"The indicator {listing(unknown)} has no HRJ file. Choose another, or NONE.",
            setting="fpa.indicators",
            rows=[(stock,) for stock, name in edits.items() if name in unknown],
        )
    usual = {code: code for code in hrj_stocks} | {code: row["indicator"] for code, row in MODEL_STOCKS.items()} | edits
    return {stock: usual.get(standard_code(stock)) or "NONE" for stock in stocks}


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
    fpa = _finish(fishery, index.years[span], blocks, recipe.fpa, recipe.base_years)
    messages = list(_startling(fpa, list(stocks)))
    if recipe.fpa.stk:
        messages += overfishing(fpa, index.job.read(recipe.fpa.stk, read_stk), "fpa.stk")
    else:
        text = "With no STK chosen, the FPA's blocks are numbered as the 41 stocks of calibration V1.22."
        messages.append(note(text, "fpa.stk"))
    return Scalars(fpa, tuple(stocks), tuple(messages))


def fpa_trail(choice: FpaChoice) -> Iterator[str]:
    yield f"STK file: {file_name(choice.stk)}"
    yield from (f"  edited: {edit.file} is stock {edit.stock}" for edit in choice.matches)
    yield from (f"  edited: the indicator of {edit.stock} is {edit.indicator}" for edit in choice.indicators)
    yield f"base years set to 1: {choice.base_years_are_one}"
    yield f"projection: {choice.projection_years} years at the mean of the last {choice.averaged_years}"
    yield f"decimals: {choice.decimals or 'all'}"

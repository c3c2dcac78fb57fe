"""An FPA file by either route: its projection, its views and its checks against the STK."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from chinook_engine.data.stock_names import first_age_of
from chinook_engine.methods.policy import with_projection
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.tools.policy.recipe import FpaChoice
from chinook_engine.values.arrays import ROWS, Array
from chinook_engine.values.calibration import Stk
from chinook_engine.values.charts import age_at, age_names
from chinook_engine.values.errors import InputError, counted, listing
from chinook_engine.values.messages import Message, warning
from chinook_engine.values.policy import Fpa
from chinook_engine.values.views import HeatMap, Table, View, lines
from chinook_engine.values.years import format_years

OTHERS = "All others"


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
                f"FP of {name.lower() if name == OTHERS else name}",
                "Year",
                "FP (base period = 1)",
                self.fpa.years,
                dict(zip(age_names(first_age_of(name)), block, strict=True)),
            )
        ]


def overfishing(fpa: Fpa, stk: Stk, setting: str) -> Iterator[Message]:
    """Scalars that raise a base-period rate to more than all the vulnerable fish."""
    if fpa.fishery > stk.rates.shape[-1]:
        yield warning(
            f"The FPA file is for fishery {fpa.fishery}, but the STK's last is {stk.rates.shape[-1]}. "
            "Are they for one model?",
            setting,
        )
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


def finish(
    fishery: tuple[int, str], years: Array, blocks: dict[int, Array], choice: FpaChoice, base_years: Sequence[int]
) -> Fpa:
    ahead, averaged, last = choice.projection_years, choice.averaged_years, int(years[-1])
    if ahead and averaged > len(years):
        raise InputError(
            f"The projection averages {averaged} years, but the index has only {len(years)}. Average fewer.",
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


def fpa_trail(choice: FpaChoice) -> Iterator[str]:
    yield f"STK file: {file_name(choice.stk, 'none')}"
    yield from (f"  edited: {edit.file} is stock {edit.stock}" for edit in choice.matches)
    yield from (f"  edited: the indicator of {edit.stock} is {edit.indicator}" for edit in choice.indicators)
    yield f"base years: {'set to 1' if choice.base_years_are_one else 'left as they are'}"
    ahead = f"{counted(choice.projection_years, 'year')} at the mean of the last {choice.averaged_years}"
    yield f"projection: {ahead if choice.projection_years else 'none'}"
    yield f"decimals: {choice.decimals or 'all'}"

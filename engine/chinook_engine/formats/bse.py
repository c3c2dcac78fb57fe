"""BSE files, in the 1995 layout or that of phase II. No real phase II file was available to check against."""

from collections.abc import Iterable

import numpy as np

from chinook_engine.formats.numbers import line_integer, line_numbers, plain, split_numbers
from chinook_engine.formats.text import Document, legacy_bytes
from chinook_engine.values.arrays import ROWS, Array
from chinook_engine.values.calibration import Bse, BseStock
from chinook_engine.values.errors import InputError, counted

_HEADER = (
    "the stock count",
    "the maximum age",
    "the fishery count",
    "the first year",
    "the age at which net catch is mature",
)


def read_bse(document: Document) -> Bse:
    lines = document.lines()
    if len(lines) <= len(_HEADER):
        raise document.error("The file ends inside its header. It is cut short: use a whole copy.", lines[-1][0])
    stocks, max_age, count, first_year, net_age = (
        line_integer(document, *line, what) for line, what in zip(lines, _HEADER, strict=False)
    )
    phase_2_length = len(_HEADER) + 2 * count + 2 + 2 * stocks
    if not (stocks and count) or len(lines) - phase_2_length not in (0, 1):
        problem = (
            f"A stock count of {stocks} and a fishery count of {count} need {phase_2_length} or "
            f"{phase_2_length + 1} lines, not {len(lines)}."
        )
        raise document.error(f"{problem} Use a whole copy.", lines[-1][0])
    rest = iter(lines[len(_HEADER) :])

    def numbers(expected: int, what: str) -> Array:
        number, line = next(rest)
        values = split_numbers(document, number, line)
        if len(values) != expected:
            raise document.error(
                f"Found {counted(len(values), 'value')} where {what} needs {expected}. Correct the line.", number
            )
        return values

    names = tuple(next(rest)[1].strip(' "') for _ in range(count))
    pnv = np.array([numbers(ROWS, "a fishery's PNV") for _ in range(count)]).T
    natural = tuple(numbers(ROWS + 1, "natural mortality").tolist())
    release = tuple(numbers(3, "release mortality").tolist()) if len(lines) > phase_2_length else None
    ocean_net = numbers(count, "the row of ocean net flags") != 0
    terminal = np.array([numbers(count, "a row of terminal flags") for _ in range(stocks)]) != 0
    return Bse(
        max_age,
        first_year,
        net_age,
        names,
        pnv,
        natural,
        release,
        ocean_net,
        terminal,
        tuple(_stock(document, *line) for line in rest),
    )


def _stock(document: Document, number: int, line: str) -> BseStock:
    name, *fields = (field.strip(' "') for field in line.split(","))
    if len(fields) < 2 or len(fields[0].split()) < 5:
        raise document.error("Expected 'name , five numbers , code , factor'. Correct the line.", number)
    before = line_numbers(document, number, fields[0].split()).tolist()
    after = line_numbers(document, number, " ".join(fields[2:]).split()).tolist() or [2]
    a, optimum, survival, hatchery, truncate = before[:5]
    return BseStock(
        name,
        fields[1],
        a,
        optimum,
        survival,
        bool(hatchery),
        bool(truncate),
        after[0],
        (tuple(before[5:]), tuple(after[1:])),
    )


def _row(values: Iterable[float]) -> str:
    return " ".join(plain(float(value), 8) for value in values)


def bse_bytes(bse: Bse) -> bytes:
    header = (len(bse.stocks), bse.max_age, len(bse.fisheries), bse.first_year, bse.net_maturity_age)
    lines = [*map(str, header), *bse.fisheries, *map(_row, bse.pnv.T), _row(bse.natural_mortality)]
    lines += [_row(bse.release_mortality)] if bse.release_mortality else []
    lines += map(_row, (bse.ocean_net, *bse.terminal))
    for stock in bse.stocks:
        if "," in stock.name:
            raise InputError(f"{stock.code}: a BSE file cannot hold the comma in {stock.name!r}. Change the name.")
        before = (
            stock.ricker_a,
            stock.optimum_spawners,
            stock.dam_survival,
            stock.hatchery,
            stock.truncate,
            *stock.unknown[0],
        )
        lines.append(f"{stock.name} , {_row(before)} ,{stock.code} ,{_row((stock.age_2_to_1, *stock.unknown[1]))}")
    return legacy_bytes(lines)

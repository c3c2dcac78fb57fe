"""Terminal runs by stock, year and age: a long table, or the rows of an FCS file."""

import re
from dataclasses import dataclass

from chinook_engine.formats.numbers import line_integer, split_numbers
from chinook_engine.formats.tables import read_records
from chinook_engine.formats.text import Document
from chinook_engine.values import limits
from chinook_engine.values.errors import excerpt
from chinook_engine.values.fields import about, amount, year
from chinook_engine.values.sources import TableSource

SETTING_LINES = 4
_NUMBER = r"[-+.0-9]"


@dataclass(frozen=True, kw_only=True)
class RunRow:
    """A year, or else a brood. No age means that the year's run was not aged."""

    stock: str = about(names=("stock code", "model stock", "code"))
    brood: int | None = year(None, names=("brood year", "by"))
    year: int | None = year(None, names=("return year", "run year", "calendar year"))
    age: int | None = about(None, low=1, high=9)
    run: float | None = amount(None, label="Terminal run", names=("terminal return", "return", "fish"))


Runs = dict[str, dict[int, dict[int, float]]]
"""By stock, calendar year and age. A year without ages is empty."""


def is_fcs(text: str) -> bool:
    stock, setting, row = r'[ "]*[A-Za-z]\w* *[,;\t][^\n]*\n', r"[^\n]*\n", r" *[0-9]{2,3} *[,;\t ] *[01] *[,;\t ]"
    head = "".join(f"{line[:200]}\n" for line in text[:5000].split("\n") if line.strip(" \t,;"))
    return bool(re.match(rf"{stock}(?:{setting}){{2}} *[1-4](?:[ ,;\t]+[^0-9\n][^\n]*|[ ,;\t]*)\n{setting}{row}", head))


def read_fcs(document: Document) -> Runs:
    runs: Runs = {}
    every = document.lines()
    has_opening = len(every) > 2 and re.match(r" *[0-9]+ *(?:$|[,;\t] *[A-Za-z])", every[0][1])
    lines = iter(every[2:] if has_opening else every)  # the model's files open with a first year and a MAT file
    stock, first_age = "", 0
    for number, line in lines:
        fields = re.split(r" *[,;\t] *| +", line.strip(' "'))
        if not re.match(_NUMBER, fields[0]):
            stock = fields[0].strip('"').upper()
            settings = [next(lines, None) for _ in range(SETTING_LINES)]
            if stock in runs or not settings[-1] or not settings[2]:
                raise document.error(
                    f"Stock {stock} {'appears twice' if stock in runs else 'lacks its four setting lines'}. "
                    "Correct the file.",
                    number,
                )
            first_age = line_integer(
                document, settings[2][0], re.split(r"[,;\s]+", settings[2][1].strip())[0], "the first age"
            )
            if not 1 <= first_age <= 6:
                raise document.error(f"The first age is {first_age}. It must be from 1 to 6.", settings[2][0])
            runs[stock] = {}
            continue
        values = split_numbers(document, number, line).tolist()
        when, is_aged = 1900 + values[0], values[1:2] == [1]
        well_formed = 2 < len(values) <= 10 if is_aged else values[1:3] == [0, 1] and len(values) == 4
        if (
            not stock
            or not well_formed
            or when != int(when)
            or not limits.FIRST_YEAR <= when <= limits.LAST_YEAR
            or min(values) < 0
        ):
            raise document.error(
                f"Found {excerpt(line)}. Expected 'year − 1900, 1, a run for each age' or 'year − 1900, 0, 1, "
                "total', under a 'code,name' line.",
                number,
            )
        if int(when) in runs[stock]:
            raise document.error(f"{stock} has {when:.0f} twice. Remove one.", number)
        by_age = dict(enumerate(values[2:], first_age)) if is_aged else {}
        if by_age and (earlier := next(filter(None, runs[stock].values()), by_age)).keys() != by_age.keys():
            raise document.error(
                f"Found {len(by_age)} ages where {stock}'s earlier years have {len(earlier)}. Use a whole copy.", number
            )
        runs[stock][int(when)] = by_age
    return runs


def read_runs(document: Document, source: TableSource) -> Runs:
    if not document.is_workbook and (is_fcs(document.text) or document.path.suffix.upper() == ".FCS"):
        return read_fcs(document)
    runs: Runs = {}
    for row, place in read_records(document, source, RunRow, ("age", "run")):
        when = row.year or (row.brood + row.age if row.brood and row.age else None)
        if when is None or (row.brood and row.age and when != row.brood + row.age):
            raise document.error("The row needs a year, or a brood and age that agree with it. Correct it.", place)
        by_age = runs.setdefault(row.stock.upper(), {}).setdefault(when, {})
        if row.age in by_age:
            raise document.error(f"{row.stock} has age {row.age} in {when} twice. Remove one.", place)
        if row.age and row.run is not None:
            by_age[row.age] = row.run
    return runs

"""MAT (or MATAEQ) files: maturation and AEQ by calendar year. An MSC file names one, and its stocks."""

from dataclasses import dataclass

from chinook_engine.formats.model.lines import Lines, fields_of, leading_numbers
from chinook_engine.formats.tables import Records
from chinook_engine.formats.text import Document
from chinook_engine.values.model import AGES
from chinook_engine.values.model_rows import MaturationRate


@dataclass(frozen=True)
class Msc:
    mat: str
    mat_line: int
    stocks: dict[str, int]
    """Each code's line."""


def read_msc(document: Document) -> Msc:
    lines: Lines[None] = Lines(document)
    mat, mat_line, stocks = lines.word("the MAT file's name"), lines.number, {}
    while lines.ahead:
        code = lines.once("Stock", (fields_of(lines.word("a stock's code")) or [""])[0])
        stocks[code] = lines.number
    if not stocks:
        raise lines.error("No stock follows the MAT file's name. It is cut short: use a whole copy.")
    return Msc(mat, mat_line, stocks)


def read_mat(document: Document) -> Records[MaturationRate]:
    lines: Lines[MaturationRate] = Lines(document)
    first: set[str] = set()
    while lines.ahead:
        year, stocks = lines.year("a calendar year"), set()
        while lines.ahead and not leading_numbers(lines.ahead):
            code = lines.ahead[0].upper()
            values = lines.exactly(6, "maturation and AEQ at ages 2 to 4", skip=1)
            lines.once("Stock", f"{code} in {year}")
            stocks.add(code)
            for age, rate, aeq in zip(AGES, values[:3], values[3:], strict=False):
                lines.add(MaturationRate(code, year, age, rate, aeq))
        if not stocks:
            raise lines.error(f"No stock follows the year {year}. It is cut short: use a whole copy.")
        if not lines.ahead and stocks < first:
            document.warn(f"The last year, {year}, has fewer stocks than the first. Is it cut short?", lines.number)
        first = first or stocks
    return lines.records()

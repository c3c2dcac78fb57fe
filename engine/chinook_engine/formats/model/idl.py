"""IDL files: survival past the dams, by stock and year. The last value holds for later years."""

from chinook_engine.formats.model.lines import Lines
from chinook_engine.formats.tables import Records
from chinook_engine.formats.text import Document
from chinook_engine.values.limits import LAST_YEAR
from chinook_engine.values.model_rows import DamYear


def read_idl(document: Document) -> Records[DamYear]:
    lines: Lines[DamYear] = Lines(document)
    for _ in range(lines.integer("the number of stocks", 1)):
        stock, line = lines.once("Stock", lines.word("a stock's code")), lines.number
        years = lines.years()
        for year, survival in zip(years, lines.exactly(len(years), f"{years[0]} to {years[-1]}"), strict=True):
            lines.add(DamYear(stock, year, survival, LAST_YEAR if year == years[-1] else None), line)
    return lines.records()

"""CNR files: for each fishery with non-retention, its selectivities and then a line a year."""

from dataclasses import replace

from chinook_engine.formats.model.lines import Blocks, Lines
from chinook_engine.formats.text import Document
from chinook_engine.values.model_rows import NonRetentionYear

_FORMS = "'0', '1, 0', '1, 1, retention, non-retention' or '1, 2, legal, sublegal, catch'"


def _year(lines: Lines[NonRetentionYear], row: NonRetentionYear) -> NonRetentionYear:
    match lines.leading(f"the line of {row.year}"):
        case [0, *_]:
            return replace(row, method="none")
        case [1, 0, *_]:
            return replace(row, method="rt")
        case [1, 1, retention, closed, *_] if retention > 0:
            return replace(row, method="season", retention=retention, non_retention=closed)
        case [1, 2, legal, sublegal, catch, *_] if catch > 0:
            return replace(row, method="encounters", legal=legal, sublegal=sublegal, catch=catch)
        case [1, 3, 0, *_]:
            return replace(row, method="none")
        case [1, 3, rt, *_]:  # a stated RT is the share of the season that is open
            return replace(row, method="season", retention=min(rt, 1), non_retention=1 - min(rt, 1))
    raise lines.unexpected(f"the line of {row.year} ({_FORMS}, with a retention or catch above 0)")


def read_cnr(document: Document) -> Blocks[NonRetentionYear]:
    lines: Lines[NonRetentionYear] = Lines(document)
    years, years_line = lines.years(), lines.number
    while True:
        fishery, line = lines.once("Fishery", lines.integer("a fishery's number", 1)), lines.number
        legal, sublegal = lines.numbers(2, "the legal and sublegal selectivities")
        for year in years:
            lines.add(_year(lines, lines.checked(NonRetentionYear(fishery, year, None, legal, sublegal))), line)
        if not lines.ahead:
            return Blocks(lines.records(), years, years_line)

"""PNV files: one fishery's share of fish under the size limit, by age and year. The last year holds for later ones."""

from chinook_engine.formats.model.lines import Lines
from chinook_engine.formats.tables import Records
from chinook_engine.formats.text import Document
from chinook_engine.values.limits import LAST_YEAR
from chinook_engine.values.model import AGES
from chinook_engine.values.model_rows import SizeLimit


def read_pnv(document: Document) -> Records[SizeLimit]:
    lines: Lines[SizeLimit] = Lines(document)
    fishery, line = str(lines.integer("the fishery's number", 1)), lines.number
    years, by_age = lines.years(), []
    for age in AGES:
        by_age.append(lines.exactly(len(years), f"age {age} in {years[0]} to {years[-1]}"))
        if wrong := [value for value in by_age[-1] if not 0 <= value <= 1]:
            raise lines.error(f"Found a PNV of {wrong[0]:g}. It must be from 0 to 1.")
    for year, two, three, four, five in zip(years, *by_age, strict=True):
        lines.add(SizeLimit(fishery, year, two, three, four, five, LAST_YEAR if year == years[-1] else None), line)
    return lines.records()

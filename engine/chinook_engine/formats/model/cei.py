"""CEI files: each ceiling fishery's catch in the base years, its later ceilings, and the years that are forced."""

from chinook_engine.formats.model.lines import Lines
from chinook_engine.formats.tables import Records
from chinook_engine.formats.text import Document
from chinook_engine.values.model_rows import Ceiling


def _listed_years(lines: Lines[Ceiling], what: str, allowed: range) -> list[int]:
    count = lines.integer(f"the number of {what}", 0, len(allowed))
    if not count:
        if lines.ahead and lines.ahead[0] == "0":
            lines.text("")
        return []
    return [lines.whole(v, f"one of the {what}", allowed[0], allowed[-1]) for v in lines.exactly(count, f"the {what}")]


def _catch(lines: Lines[Ceiling], fishery: str, year: int) -> float:
    catch, *stated = lines.leading(f"the catch of {year}") or [-1]
    if catch < 0 or stated[:1] not in ([], [year], [year % 100]):
        raise lines.unexpected(f"'catch, {year}' for fishery {fishery}")
    return catch


def read_cei(document: Document) -> Records[Ceiling]:
    lines: Lines[Ceiling] = Lines(document)
    base = lines.years("base year")
    first = lines.year("the first ceiling year", base[-1] + 1)
    years = range(first, lines.year("the last ceiling year", first) + 1)
    fisheries = lines.integer("the number of fisheries", 1)
    changes = [first, *_listed_years(lines, "years of change", years)]
    if changes != sorted(set(changes)):
        raise lines.error("The years of change must rise, and come after the first ceiling year. Correct them.")
    for _ in range(fisheries):
        lines.text("a fishery's heading")
        fishery, line = lines.once("Fishery", lines.integer("a fishery's number", 1)), lines.number
        for year in base:
            lines.add(Ceiling(fishery, year, _catch(lines, fishery, year), "base"), line)
        levels = {year: _catch(lines, fishery, year) for year in changes}
        forced, level = _listed_years(lines, "forced years", years), 0.0
        for year in years:
            level = levels.get(year, level)
            lines.add(Ceiling(fishery, year, level, "forced" if year in forced else "unforced"), line)
    return lines.records()

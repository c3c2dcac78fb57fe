"""MDL files and C-files, which share a layout: six header lines, fishery names, then age rows."""

import re
from dataclasses import dataclass

import numpy as np

from chinook_engine.formats.numbers import line_integer, line_numbers, plain, split_numbers
from chinook_engine.formats.text import Document, legacy_bytes
from chinook_engine.values import limits
from chinook_engine.values.arrays import ROWS, Array
from chinook_engine.values.errors import InputError, counted, excerpt
from chinook_engine.values.fisheries import ESCAPEMENT, is_escapement, name_key
from chinook_engine.values.recoveries import Mdl, TagGroup
from chinook_engine.values.years import full_year

HEADER_LINES = 6
LARGEST_INTEGER = 99_999


@dataclass(frozen=True, eq=False)
class CFile:
    group: TagGroup
    fisheries: tuple[str, ...]
    name_lines: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class _Body:
    lines: list[tuple[int, str]]
    tagged: int
    released: int
    max_age: int
    stated_count: int
    names: list[tuple[int, str]]
    counts: Array


def _is_age_row(line: str) -> bool:
    """Names hold a few digits at most; a row is mostly digits, even with a typing error in it."""
    return not re.search(r"[^\W\d_]", line) or len(re.findall(r"\d", line)) > max(len(re.findall(r"[^\W\d_]", line)), 7)


def _read_body(document: Document, row_counts: tuple[int, ...], *, negative_ok: bool) -> _Body:
    lines = document.lines()
    if len(lines) <= HEADER_LINES:
        raise document.error("The file ends inside its header. It is cut short: use a whole copy.", lines[-1][0])
    what = ("the number tagged", "the number released", "the maximum age", "the fishery count")
    tagged, released, max_age, stated = (line_integer(document, *lines[i], name) for i, name in enumerate(what, 2))
    if not 2 <= max_age <= 9:
        raise document.error(f"The maximum age is {max_age}. It must be from 2 to 9.", lines[4][0])
    rest = lines[HEADER_LINES:]
    first_row = next((i for i, (_, line) in enumerate(rest) if _is_age_row(line)), len(rest))
    if len(rest) - first_row < min(row_counts) and len(rest) - stated in row_counts:
        first_row = stated  # a first row so garbled that it passed for a name
    names, rows = [(number, line.strip(' "\t')) for number, line in rest[:first_row]], rest[first_row:]
    if not 0 < len(names) <= limits.FISHERIES:
        raise document.error(f"Found {len(names)} fishery names. There must be 1 to {limits.FISHERIES:,}.", rest[0][0])
    seen: dict[str, int] = {}
    for number, name in names:
        if seen.setdefault(name_key(name), number) != number:
            raise document.error(f"The fishery {name!r} is also on line {seen[name_key(name)]}. Rename one.", number)
    if len(rows) < min(row_counts):
        problem = f"The file ends after {counted(len(rows), 'age row')}, but needs {min(row_counts)}."
        raise document.error(f"{problem} It is cut short: use a whole copy.", lines[-1][0])
    if len(rows) > max(row_counts):
        raise document.error(
            f"Found more than {max(row_counts)} age rows. Remove what is extra.", rows[max(row_counts)][0]
        )
    first = rows[0][1]
    if is_escapement(names[-1][1]) and len(names) in (len(first) / 4, len(first) / 5, len(re.split("[,;\t]", first))):
        names.pop()  # the list names the escapement column too
    columns = [name for _, name in names] + [ESCAPEMENT]
    counts = np.array([_read_row(document, number, line, len(columns)) for number, line in rows])
    for row, column in np.argwhere(counts < 0) if not negative_ok else ():
        problem = (
            f"{columns[column]} is {counts[row, column]:g} in {lines[0][1].strip()}. A count cannot be negative: "
            "correct it."
        )
        raise document.error(problem, rows[row][0])
    return _Body(lines, tagged, released, max_age, stated, names, counts)


def _read_row(document: Document, number: int, line: str, expected: int) -> Array:
    if re.search(r"[,;\t]", line) or len(line.split()) == expected:
        values = split_numbers(document, number, line)
        if len(values) != expected:
            problem = f"Found {counted(len(values), 'value')}, but the fisheries and escapement need {expected}."
            raise document.error(f"{problem} The row is cut short or the names are wrong: use a whole copy.", number)
        return values
    width, extra = divmod(len(line), expected)
    if extra or width not in (4, 5):
        raise document.error(
            f"The row {excerpt(line, 20)} has {counted(len(line), 'character')}, but {expected} fields need "
            f"{4 * expected} or {5 * expected}. It is cut short, or Excel turned it into one number: "
            "use a whole copy.",
            number,
        )
    return line_numbers(document, number, (line[i : i + width] for i in range(0, len(line), width)))


def read_mdl(document: Document, negative_ok: bool = False) -> Mdl:
    """Either layout. `negative_ok` lets an audit open the negative escapements that Coshak4 could write."""
    body = _read_body(document, (ROWS,), negative_ok=negative_ok)
    number, keyword = body.lines[1]
    if keyword.strip(' "').upper() != "MODEL":
        raise document.error(f"Found {excerpt(keyword)} where an MDL file says MODEL. Is this a C-file?", number)
    if body.stated_count != len(body.names):
        document.note(f"It states {body.stated_count} fisheries but names {len(body.names)}. The names were counted.")
    if "," in body.lines[-1][1] and document.text[-1].isdigit():
        document.warn("It has no final line end. If it was cut short, its last escapement is wrong.")
    names = tuple(name for _, name in body.names)
    return Mdl(body.lines[0][1].strip(' "\t'), body.tagged, body.released, names, body.counts, body.max_age)


def read_cfile(document: Document) -> CFile:
    body = _read_body(document, (ROWS, ROWS + 1), negative_ok=False)
    number, text = body.lines[1]
    try:
        brood = full_year(line_integer(document, number, text, "the brood year"))
    except InputError as error:
        raise document.error(error.problem, number) from None
    first_age = body.max_age - len(body.counts) + 1
    if first_age > 3 or first_age < 1:
        problem = f"{len(body.counts)} age rows up to age {body.max_age} would start at age {first_age}."
        raise document.error(f"{problem} Correct the maximum age.", body.lines[4][0])
    group = TagGroup(body.lines[0][1].strip(' "\t'), brood, first_age, body.counts, body.tagged, body.released)
    return CFile(group, tuple(name for _, name in body.names), tuple(number for number, _ in body.names))


def whole_fish(counts: Array) -> Array:
    """Counts as the integer layout holds them: to the nearest fish, except that a trace of a fish becomes one."""
    return np.where((counts > 1e-9) & (counts < 0.5), 1, np.floor(counts + 0.5))


def _integer_rows(counts: Array) -> list[str]:
    rounded = whole_fish(counts)
    if rounded.max() > LARGEST_INTEGER:
        raise InputError(
            f"A count of {rounded.max():,.0f} does not fit the integer layout's five characters. "
            "Use the decimal layout."
        )
    return ["".join(f"{int(value):05d}" for value in row) for row in rounded]


def mdl_bytes(mdl: Mdl, *, integer: bool = False) -> bytes:
    rows = _integer_rows(mdl.counts) if integer else [",".join(plain(value, 6) for value in row) for row in mdl.counts]
    header = [
        mdl.stock,
        "MODEL",
        plain(mdl.tagged, 0),
        plain(mdl.released, 0),
        str(mdl.max_age),
        str(len(mdl.fisheries)),
    ]
    return legacy_bytes([*header, *mdl.fisheries, *rows])


def cfile_bytes(group: TagGroup, fisheries: tuple[str, ...]) -> bytes:
    max_age = group.first_age + len(group.counts) - 1
    header = [group.code, f"{(group.brood or 0) % 100:02d}", plain(group.tagged, 0), plain(group.released, 0)]
    return legacy_bytes([*header, str(max_age), str(len(fisheries)), *fisheries, *_integer_rows(group.counts)])

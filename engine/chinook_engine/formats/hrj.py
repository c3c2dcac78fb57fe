"""HRJ files: by brood, a line of escapement and then a line for each fishery."""

import contextlib
import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from chinook_engine.formats.five_ages import FALL, four_rows
from chinook_engine.formats.number_scan import scan_numbers
from chinook_engine.formats.numbers import split_numbers, whole
from chinook_engine.formats.text import Document, extension, legacy_bytes
from chinook_engine.values import limits
from chinook_engine.values.arrays import ROWS, Array
from chinook_engine.values.errors import InputError, counted
from chinook_engine.values.hrj import QUANTITIES, Hrj
from chinook_engine.values.years import full_year

GROUPS = len(QUANTITIES)
MOST_AGES = ROWS + 1
LEAD = 3
"""Every line starts with brood, fishery and oldest age."""


def hrj_name(path: Path) -> tuple[str, str] | None:
    """The stock, and B or C, of a file named like URBB1.HRJ."""
    match = re.fullmatch(r"(.+)([BC])1", unicodedata.normalize("NFC", path.stem).strip().upper())
    return (match[1], match[2]) if match and extension(path) == "HRJ" else None


def read_hrj(document: Document, first_age: int | None = None) -> Hrj:
    """`first_age` is the user's word on which four of five ages are the stock's."""
    hrj = _parse(document)
    if hrj.rows_seen.max() <= ROWS:
        strays = None if hrj.strays is None else hrj.strays[:, :ROWS]
        return replace(hrj, escapement=hrj.escapement[:, :ROWS], strays=strays, values=hrj.values[:, :, :ROWS].copy())
    return four_rows(document, hrj, (hrj_name(document.path) or ("",))[0], first_age)


def _parse(document: Document) -> Hrj:
    """Parse the text in one go. Only a file that fails is gone through line by line, to read it or name the fault."""
    with contextlib.suppress(ValueError, InputError):
        texts = document.text.strip().split("\n")
        numbers = scan_numbers(document.text)
        if 0 <= numbers.min() <= numbers.max() <= limits.LARGEST_NUMBER:
            return _assemble(document, range(1, len(texts) + 1), numbers, lambda i: len(texts[i].split()))
    lines = document.lines()
    rows = [split_numbers(document, *line) for line in lines]
    for (number, _), row in zip(lines, rows, strict=True):
        if len(row) < LEAD:
            raise document.error("The line lacks its brood, fishery or age. It is cut short: use a whole copy.", number)
        if row.min() < 0:
            raise document.error(f"Found {row.min():g}. A count cannot be negative: correct it.", number)
    return _assemble(
        document, [number for number, _ in lines], np.concatenate(rows), lambda i: len(rows[i]), check_every_line=True
    )


def _assemble(
    document: Document,
    lines: Sequence[int],
    numbers: Array,
    length: Callable[[int], int],
    *,
    check_every_line: bool = False,
) -> Hrj:
    count = _fishery_count(document, lines, numbers, length)
    starts = range(0, len(lines), count + 1)
    if len(starts) > limits.LAST_YEAR - limits.FIRST_YEAR:
        raise document.error(f"The file has {len(starts)} broods, which is past the limit.")
    values = np.zeros((GROUPS, len(starts), MOST_AGES, count))
    returns = np.zeros((len(starts), 3, MOST_AGES))
    broods: list[int] = []
    rows_seen, first_ages, has_strays, at = [], set(), False, 0
    for b, start in enumerate(starts):
        line = lines[start]
        if start + count >= len(lines):
            problem = (
                f"The last brood has {len(lines) - start - 1} of {count} fisheries. It is cut short: use a whole copy."
            )
            raise document.error(problem, lines[-1])
        head = numbers[at : at + length(start)]
        width = length(start + 1)
        ages, extra = divmod(width - LEAD, GROUPS)
        if extra or not 0 <= ages <= MOST_AGES:
            raise document.error(
                f"Found {counted(width - LEAD, 'value')}, not five groups of up to {MOST_AGES} ages. Correct the line.",
                lines[start + 1],
            )
        if len(head) - LEAD not in (ages, 3 * ages) or head[1] != 0:
            raise document.error(
                f"Expected the escapement line (fishery 0) of a brood with {counted(ages, 'age')}. Correct it.", line
            )
        for i in range(start + 1, start + count + 1) if check_every_line else ():
            if length(i) != width:
                problem = (
                    f"Found {length(i)} values where this brood's lines have {width}. It is cut short: "
                    "use a whole copy."
                )
                raise document.error(problem, lines[i])
        block = numbers[at + len(head) : at + len(head) + count * width].reshape(count, width)
        at += len(head) + block.size
        wrong = (block[:, 0] != head[0]) | (block[:, 1] != np.arange(1, count + 1)) | (block[:, 2] != head[2])
        if wrong.any():
            problem = (
                f"Expected brood {head[0]:g}, fishery {wrong.argmax() + 1}, age {head[2]:g}. "
                "A line is missing or repeated: correct it."
            )
            raise document.error(problem, lines[start + 1 + int(wrong.argmax())])
        try:
            brood = full_year(whole(head[0]))
        except InputError as error:
            raise document.error(error.problem, line) from None
        if brood in broods:
            raise document.error(f"Brood {brood} appears twice. Remove one.", line)
        if ages:
            first_ages.add(int(head[2]) - ages + 1)
            if len(first_ages) > 1 or not 1 <= min(first_ages) <= 4 or (ages > ROWS and first_ages != {FALL}):
                raise document.error(f"Brood {brood} starts at an unexpected age. Correct its oldest age.", line)
            values[:, b, :ages] = block[:, LEAD:].reshape(count, GROUPS, ages).transpose(1, 2, 0)
            by_kind = head[LEAD:].reshape(-1, ages)
            returns[b, : len(by_kind), :ages] = by_kind
            has_strays |= len(by_kind) > 1
        broods.append(brood)
        rows_seen.append(ages)
    if at != len(numbers) or not first_ages:
        raise document.error("The file holds no recoveries, or has extra values. Use a whole copy.", lines[-1])
    order = np.argsort(broods)
    strays = returns[order, 1:].transpose(0, 2, 1) if has_strays else None
    return Hrj(
        np.array(broods)[order],
        first_ages.pop(),
        np.array(rows_seen)[order],
        returns[order, 0],
        strays,
        values[:, order],
    )


def _fishery_count(document: Document, lines: Sequence[int], numbers: Array, length: Callable[[int], int]) -> int:
    at = 0
    for i in range(min(len(lines), limits.FISHERIES + 2)):
        if at + 1 >= len(numbers) or (i and numbers[at + 1] == 0):
            break
        if numbers[at + 1] != i:
            raise document.error(
                f"Expected fishery {i} but found {numbers[at + 1]:g}. Is this a whole HRJ file?", lines[i]
            )
        at += length(i)
    else:
        i += 1
    if not 1 < i <= limits.FISHERIES + 1:
        raise document.error(f"An HRJ file must have 1 to {limits.FISHERIES:,} fisheries. Is this one?", lines[0])
    return i - 1


def hrj_bytes(hrj: Hrj) -> bytes:
    lines = []
    for b, (brood, ages) in enumerate(zip(hrj.broods.tolist(), hrj.rows_seen.tolist(), strict=True)):
        oldest = hrj.first_age + ages - 1
        returns = [*hrj.escapement[b, :ages], *(() if hrj.strays is None else hrj.strays[b, :ages].T.ravel())]
        lines.append(f"{brood}   0{oldest:4d}  " + "".join(f" {value:5.0f}" for value in returns))
        # Most of a brood's lines repeat another's counts and cohorts, so each text is made once.
        counts_text, cohort_text = cache((" %9.0f" * ages * (GROUPS - 1)).__mod__), cache(("  %.8E" * ages).__mod__)
        own = hrj.values[:, b, :ages]
        counts, cohorts = own[:-1].reshape(-1, hrj.fishery_count).T.tolist(), own[-1].T.tolist()
        for f, (count, cohort) in enumerate(zip(counts, cohorts, strict=True), 1):
            lines.append(f"{brood} {f:3d}{oldest:4d}{counts_text(tuple(count))}{cohort_text(tuple(cohort))}")
    return legacy_bytes(lines)

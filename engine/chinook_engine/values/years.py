"""Years as people write them."""

import re
from collections.abc import Iterable

from chinook_engine.values.errors import InputError, excerpt
from chinook_engine.values.limits import FIRST_YEAR, LAST_YEAR


def full_year(year: int) -> int:
    """Two-digit years from 50 up are 19xx, the rest 20xx."""
    if 0 <= year < 100:
        return year + (1900 if year >= 50 else 2000)
    if not FIRST_YEAR <= year <= LAST_YEAR:
        raise InputError(f"{year} is not a year. Use two digits, or a year from {FIRST_YEAR} to {LAST_YEAR}.")
    return year


def parse_years(text: str) -> tuple[int, ...]:
    """`1975-77, 1984` as the years it lists."""
    years: set[int] = set()
    for part in re.split(r"[,;\s]+", re.sub(r"\s*[-–:]\s*", "-", text.strip())):
        if not part:
            continue
        match = re.fullmatch(r"([0-9]{1,4})(?:-([0-9]{1,4}))?", part)
        if not match:
            raise InputError(f"{excerpt(part)} is not a year or a range. Write, for example, 1975-1977, 1984.")
        first, last = full_year(int(match[1])), full_year(int(match[2] or match[1]))
        if last < first:
            raise InputError(f"The range {part} runs backwards. Put the earlier year first.")
        years.update(range(first, last + 1))
    return tuple(sorted(years))


def format_years(years: Iterable[int]) -> str:
    """The reverse of `parse_years`."""
    runs: list[list[int]] = []
    for year in sorted({int(year) for year in years}):
        if runs and runs[-1][1] == year - 1:
            runs[-1][1] = year
        else:
            runs.append([year, year])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)


def years_named(noun: str, years: Iterable[int]) -> str:
    """`brood 1984`, or `broods 1984, 1986`."""
    distinct = set(years)
    return f"{noun}{'s' * (len(distinct) > 1)} {format_years(distinct)}"

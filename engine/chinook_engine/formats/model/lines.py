"""Read a control file line by line. Values come first on a line, and the rest is comment, which may hold digits."""

import re
from dataclasses import dataclass
from itertools import takewhile
from typing import Generic, TypeVar

from chinook_engine.formats.tables import Records
from chinook_engine.formats.text import Document
from chinook_engine.values import limits
from chinook_engine.values.errors import InputError, counted, excerpt
from chinook_engine.values.fields import check

T = TypeVar("T")
Row = TypeVar("Row")
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?")
_SEMICOLONS = re.compile(r'[ "]*[\w.+-]+(?:,[0-9]+)? *;')


def fields_of(line: str) -> list[str]:
    """A line that Excel saved with semicolons may have decimal commas."""
    return re.findall(r'[^\s,;"]+', line.replace(",", ".") if _SEMICOLONS.match(line) else line)


def leading_numbers(fields: list[str]) -> list[float]:
    return [float(field) for field in takewhile(_NUMBER.fullmatch, fields)]


@dataclass(frozen=True, eq=False)
class Blocks(Generic[T]):
    """A file's rows, with the years that its header states and the line that ends them."""

    records: Records[T]
    years: range
    years_line: int


class Lines(Generic[T]):
    """A cursor, which also gathers the rows that are made of the lines."""

    def __init__(self, document: Document) -> None:
        self.document, self._lines, self._next = document, document.lines(), 0
        self.number, self.line = self._lines[0]
        self._rows: list[T] = []
        self._places: list[str] = []
        self._owners: set[str] = set()

    @property
    def ahead(self) -> list[str]:
        """The next line's fields, or none at the end."""
        return fields_of(self._lines[self._next][1]) or [""] if self._next < len(self._lines) else []

    def error(self, problem: str) -> InputError:
        return self.document.error(problem, self.number)

    def unexpected(self, what: str) -> InputError:
        return self.error(f"Found {excerpt(self.line.strip())} where {what} should be. Correct the line.")

    def text(self, what: str) -> str:
        if self._next == len(self._lines):
            raise self.error(f"The file ends here, before {what}. It is cut short: use a whole copy.")
        self.number, self.line = self._lines[self._next]
        self._next += 1
        return self.line.strip()

    def word(self, what: str) -> str:
        """What stands before the first comma."""
        if not (word := re.split(r"[,;\t]", self.text(what))[0].strip(' "')):
            raise self.unexpected(what)
        return word

    def leading(self, what: str, skip: int = 0) -> list[float]:
        """Every number before the comment."""
        values = leading_numbers(fields_of(self.text(what))[skip:])
        if any(abs(value) > limits.LARGEST_NUMBER for value in values):
            raise self.unexpected(what)
        return values

    def numbers(self, count: int, what: str) -> list[float]:
        if len(values := self.leading(what)) < count:
            raise self.unexpected(what)
        return values[:count]

    def exactly(self, count: int, what: str, skip: int = 0) -> list[float]:
        """A row with a value for each year or age, where one too many is as wrong as one too few."""
        if len(values := self.leading(what, skip)) != count:
            found, needed = counted(len(values), "value"), f"{count} {'is' if count == 1 else 'are'} needed"
            raise self.error(f"Found {found} where {needed}, for {what}. Correct the line.")
        return values

    def whole(self, value: float, what: str, low: int = 0, high: int = limits.FISHERIES) -> int:
        if value != int(value) or not low <= value <= high:
            raise self.error(f"Found {value:g} as {what}, which must be a whole number from {low} to {high}.")
        return int(value)

    def integer(self, what: str, low: int = 0, high: int = limits.FISHERIES) -> int:
        return self.whole(self.numbers(1, what)[0], what, low, high)

    def year(self, what: str, low: int = limits.FIRST_YEAR) -> int:
        return self.integer(what, low, limits.LAST_YEAR)

    def years(self, what: str = "year") -> range:
        first = self.year(f"the first {what}")
        return range(first, self.year(f"the last {what}", first) + 1)

    def once(self, kind: str, name: object) -> str:
        """The stock or fishery that a block is for."""
        if (key := str(name).upper()) in self._owners:
            raise self.error(f"{kind} {name} appears twice. Remove one.")
        self._owners.add(key)
        return key

    def checked(self, row: Row) -> Row:
        """Refuse values of this line that are out of bounds."""
        try:
            check(row)
        except InputError as error:
            raise self.error(error.problem) from None
        return row

    def add(self, row: T, line: int | None = None) -> None:
        """Keep a row. Its place is this line, or the one that names its owner."""
        self._rows.append(self.checked(row))
        self._places.append(f"line {line or self.number}")

    def records(self) -> Records[T]:
        """Notes may follow the data, but more data may not."""
        while self.ahead:
            if leading_numbers(fields_of(self.text(""))):
                raise self.error("There are more lines than the file's counts and years allow. Make them agree.")
        return Records(tuple(self._rows), tuple(self._places))

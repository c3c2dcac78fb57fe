"""Numbers as people and spreadsheets write them."""

import re
from collections.abc import Iterable
from typing import Literal

import numpy as np

from chinook_engine.formats.text import Document
from chinook_engine.values.arrays import Array
from chinook_engine.values.errors import InputError, excerpt
from chinook_engine.values.limits import LARGEST_NUMBER

DecimalMark = Literal[".", ",", None]

_PLAIN = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]{1,3})?")
_SMALL = r"-?[0-9]{1,9}+(?:\.[0-9]++)?+(?:E-[0-9]{2}|E\+0[0-5])?+"
_PLAIN_LINE = re.compile(
    "|".join(rf" *+{lead}{_SMALL}(?:{gap}{_SMALL})*+ *+" for lead, gap in (("", " ++"), ("", ","), (r"\t?+", r"\t")))
)
"""A line as the programs write it, which needs none of the care that follows."""
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9][0-9]{0,2}([, '’][0-9]{3})+(\.[0-9]*)?"),
    ",": re.compile(r"[+-]?[1-9][0-9]{0,2}([. '’][0-9]{3})+(,[0-9]*)?"),
}


def _read_as(text: str, mark: str) -> float | None:
    if _GROUPED[mark].fullmatch(text):
        text = re.sub(r"[, '’]" if mark == "." else r"[. '’]", "", text)
    if mark == ",":
        text = "" if "." in text else text.replace(",", ".")
    return float(text) if _PLAIN.fullmatch(text) else None


def decimal_mark(cells: Iterable[str], likely: DecimalMark, *, commas_cast_doubt: bool = True) -> DecimalMark:
    """The mark that a file's unambiguous numbers use. With no evidence it is `likely`, unless commas cast doubt."""
    seen = set()
    for cell in cells:
        if "." in cell or "," in cell:
            text = cell.strip(" %")
            point, comma = _read_as(text, "."), _read_as(text, ",")
            if (point is None) != (comma is None):
                seen.add("." if comma is None else ",")
            elif point is not None and "," in text and commas_cast_doubt:
                likely = None
    if len(seen) == 1:
        return "." if "." in seen else ","
    return None if seen else likely


def parse_number(text: str, mark: DecimalMark = ".") -> float:
    """One number. With no known decimal mark, a text that can be read two ways is refused."""
    clean = text.strip().replace("−", "-").removeprefix("'")
    scale = 100 if clean.endswith("%") else 1
    clean = clean.removesuffix("%").rstrip()
    readings = {_read_as(clean, each) for each in ((mark,) if mark else (".", ","))}
    values = sorted(value for value in readings if value is not None)
    if not values:
        found = excerpt(text.strip()) if text.strip() else "an empty field"
        raise InputError(f"Found {found} where a number is needed. Correct it.")
    if len(values) > 1:
        raise InputError(
            f"{excerpt(text)} could mean {values[0]:g} or {values[1]:g}. "
            "Remove the thousands separators, or add a decimal place."
        )
    if abs(values[0]) > LARGEST_NUMBER:
        raise InputError(f"{excerpt(text)} is too large to be meant. Correct it.")
    return values[0] / scale


def number_list(text: str, mark: DecimalMark, *, whole_numbers: bool) -> tuple[list[str], DecimalMark]:
    """The numbers of a list, as text, and their decimal mark. Commas may part them, or group thousands, or be that
    mark. A semicolon, or a comma with a space after it, always parts."""
    spaced = [part.strip(" ,") for part in re.split(r";|,\s", text) if part.strip(" ,")]
    parts = []
    for part in spaced:
        is_grouped = "," in part and _GROUPED["."].fullmatch(part)
        is_decimal = len(spaced) > 1 and not whole_numbers and re.fullmatch(r"[+-]?[0-9]+,[0-9]+ ?%?", part)
        if is_grouped and len(spaced) == 1 and ",0" not in part and not whole_numbers:
            raise InputError(f"{excerpt(part)} could be one number or several. Add spaces, or remove the commas.")
        is_one = is_decimal or (is_grouped and (len(spaced) > 1 or ",0" in part))
        parts += [part] if is_one else [each.strip() for each in part.split(",") if each.strip()]
    return parts, decimal_mark(parts, mark, commas_cast_doubt=False) if "," in "".join(parts) else "."


def whole(value: float) -> int:
    if value != int(value):
        raise InputError(f"Found {value:g} where a whole number is needed. Correct it.")
    return int(value)


def line_numbers(document: Document, line: int, fields: Iterable[str], mark: DecimalMark = ".") -> Array:
    """The fields of one line of a legacy file as numbers."""
    values = []
    for position, field in enumerate(fields, 1):
        try:
            values.append(
                float(field)
                if field.isascii() and field.isdigit() and len(field) < 15
                else parse_number(field.strip(' "'), mark)
            )
        except InputError as error:
            raise document.error(error.problem, f"line {line}, value {position}") from None
    return np.array(values, dtype=float)


def line_integer(document: Document, line: int, text: str, what: str) -> int:
    """A line or field that holds one count."""
    try:
        value = whole(parse_number(text.strip(' "\t'), None))
    except InputError:
        try:
            value = whole(parse_number(text.strip(' "\t')))
        except InputError:
            raise document.error(f"Found {excerpt(text)} where {what} should be. Correct it.", line) from None
    if value < 0:
        raise document.error(f"Found {value} as {what}, which cannot be negative. Correct it.", line)
    return value


def split_numbers(document: Document, line: int, text: str) -> Array:
    """A line of numbers parted by spaces, commas, tabs or semicolons. The last two allow decimal commas."""
    if _PLAIN_LINE.fullmatch(text):
        return np.array(text.replace(",", " ").split(), dtype=float)
    for separator in ";\t":
        if separator in text:
            fields = text.strip(" " + separator).split(separator)
            return line_numbers(document, line, fields, decimal_mark(fields, "."))
    return line_numbers(document, line, text.strip(" ,").split(",") if "," in text else text.split())


def plain(value: float, decimals: int | None = None) -> str:
    """A number without trailing zeros: to `decimals` places, or else to 15 significant digits."""
    if not np.isfinite(value):
        raise InputError("A result is not a finite number, so nothing was written. Check the inputs for zeros.")
    if decimals is None:
        return np.format_float_positional(value + 0.0, precision=15, fractional=False, trim="-", unique=False)
    text = f"{value:.{decimals}f}"
    text = text.rstrip("0").rstrip(".") if decimals else text
    return "0" if text == "-0" else text

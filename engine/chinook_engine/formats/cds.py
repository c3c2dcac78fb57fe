"""A CDS list: any text or table that contains tag codes."""

import re
from collections.abc import Iterator

from chinook_engine.formats.sheets import cell_text, read_sheets
from chinook_engine.formats.text import Document

_LOOKS_LIKE_CODE = re.compile(r"[0-9]{5,6}|[0-9]{10}|[0-9]{12}")
_MAY_BE_CODE = re.compile(rf"{_LOOKS_LIKE_CODE.pattern}|[A-Z][0-9]{{5}}")


def code_key(code: str) -> str:
    """A tag code for comparing, with any leading zeros that Excel dropped put back."""
    code = code.strip().upper()
    return code.zfill(6 if len(code) <= 6 else len(code) + len(code) % 2) if code.isdigit() and len(code) > 4 else code


def _lines(document: Document) -> Iterator[tuple[str, str]]:
    if document.is_workbook:
        for sheet in read_sheets(document):
            yield from ((sheet.place(number), " ".join(map(cell_text, cells))) for number, cells in sheet.rows)
    else:
        yield from ((f"line {number}", line) for number, line in document.lines())


def _bare(word: str) -> str:
    """Without what makes it a C-file's name, or a full stop."""
    match = re.fullmatch(r"C([0-9]{6,})(?:\.\w*)?|(\w+)\.(?:[A-Z]\w*)?", word)
    return (match[1] or match[2]) if match else word


def read_cds(document: Document, known: tuple[str, ...]) -> tuple[str, ...]:
    """The `known` codes that the list names. A listed code with no recoveries is an error."""
    by_key = {code_key(code): code for code in known}
    found: dict[str, str] = {}
    for place, line in _lines(document):
        words = list(map(_bare, re.findall(r"[\w.]+", line.upper())))
        only_codes = all(_LOOKS_LIKE_CODE.fullmatch(word) or code_key(word) in by_key for word in words)
        for position, word in enumerate(words):
            if (code := by_key.get(code_key(word))) is not None:
                if code in found:
                    raise document.error(f"Tag code {code} is also listed at {found[code]}. Remove one.", place)
                found[code] = place
            elif _LOOKS_LIKE_CODE.fullmatch(word) and (position == 0 or only_codes):
                raise document.error(
                    f"There are no recoveries for tag code {word}. Add its C-file, or remove it from the list.", place
                )
        if place not in found.values() and (doubtful := next(filter(_MAY_BE_CODE.fullmatch, words), None)):
            document.warn(f"{doubtful} looks like a tag code, but has no recoveries, so it was not used.", place)
    if not found:
        raise document.error("The list names none of the tag codes at hand. Check the folder and the stock.")
    return tuple(found)

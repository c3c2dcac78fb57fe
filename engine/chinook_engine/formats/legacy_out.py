"""The breadcrumb in a Coshak4 OUT file (TCCHINOOK (23)-03 V3, appendix A, November 2014)."""

import re
from dataclasses import dataclass

from chinook_engine.formats.text import Document
from chinook_engine.values.years import full_year

_FILE = r"\s*(NULL(?!\S)|(?:[A-Z]:)?[^\n:]{0,200}[^\s:]\.[A-Z]\w{1,3}\b)"
"""To the line's last extension, since a folder's name can hold a dot. A colon starts the next option."""
_OPTIONS = {
    "yearling": r"yearling stock:\s*(True|False)",
    "dam_loss": r"apply IDL to escapement:\s*(True|False)",
    "within_brood": r"Weight within Brood Year by production releases:\s*(True|False)",
    "exclude_escapement": r"Exclude Escapements from Between Brood Year Weighting:\s*(True|False)",
    "pnv": r"use (\w+) specific PNV",
    "shaker_method": r"use shaker method (\d)",
    "extension": r"following extension:\s*\.?(\w+)",
    "first_age": r"start age in Cfile or MDL file:\s*(\d)",
    "pnv_stock": r"search for (\w+) in PNV file",
    "name": r"name for \.out and \.MDL file:\s*(\w+)",
    "unedited": r"(escapement was not edited)",
    **{name: f"{name} File:{_FILE}" for name in ("CDS", "1st CMB", "2nd CMB", "PSL", "CCF", "WG4")},
}
_NUMBER = r"([0-9]{1,12}(?:\.[0-9]+)?)"
_EDIT = (
    rf"for brood year (\d\d|19\d\d|20\d\d) (?:calculated|user supplied) {_NUMBER} (?:escapement )?for age (\d)"
    rf"(?: from {_NUMBER} (exploitation|maturity) rate)?"
)


@dataclass(frozen=True)
class LoggedEdit:
    brood: int
    age: int
    escapement: float
    rate: float | None
    kind: str


@dataclass(frozen=True, eq=False)
class LegacyBreadcrumb:
    options: dict[str, str]
    edits: tuple[LoggedEdit, ...]
    terminal_fisheries: tuple[str, ...]


def is_legacy_out(text: str) -> bool:
    return sum(bool(re.search(pattern, text[:200_000], re.IGNORECASE)) for pattern in _OPTIONS.values()) >= 3


def read_legacy_out(document: Document) -> LegacyBreadcrumb:
    text = re.sub(r"[ \t]+", " ", document.text)
    if not is_legacy_out(text):
        raise document.error(
            "This holds no breadcrumb. Coshak4 wrote one from 25 November 2014; older OUT files cannot be read."
        )
    options = {
        name: match[1]
        for name, pattern in _OPTIONS.items()
        if (match := re.search(pattern, text, re.IGNORECASE)) and match[1] != "NULL"
    }
    # Coshak4 kept rates in single precision, so 0.1 was logged as 0.100000001490116.
    edits = tuple(
        LoggedEdit(
            full_year(int(brood)), int(age), float(value), float(f"{float(rate):.7g}") if rate else None, kind.lower()
        )
        for brood, value, age, rate, kind in re.findall(_EDIT, text, re.IGNORECASE)
    )
    return LegacyBreadcrumb(
        options, edits, tuple(name.strip() for name in re.findall(r"terminal fishery: ?([^\n]+)", text))
    )

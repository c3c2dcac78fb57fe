"""The columns of RMIS downloads and CAS exports, and how to mend what Excel and R do to their codes."""

import re
from dataclasses import dataclass

from chinook_engine.formats.cds import code_key
from chinook_engine.formats.headings import heading_key
from chinook_engine.formats.numbers import whole
from chinook_engine.values.errors import InputError, excerpt
from chinook_engine.values.fields import about, amount, year
from chinook_engine.values.years import full_year

HIGHEST_CODE = 999
_STOCK = ("stock code", "cas stock", "era stock", "indicator stock")
_HATCHERY, _HATCHERY_CODE = ("hatchery location name",), ("hatchery location code", "hatchery site")


@dataclass(frozen=True)
class DownloadRow:
    """A row of RMIS recoveries, or of a CAS export of either kind."""

    tag_code: str | None = None
    run_year: int | None = year(None, names=("recovery year",))
    estimated_number: float | None = amount(None, names=("number cwt estimated",))
    fishery: str | None = None
    """An RMIS code, but in CAS a fine fishery."""
    location: str | None = about(None, label="Recovery location code")
    location_name: str | None = about(None, label="Recovery location name")
    recovery_date: str | None = None
    month: int | None = about(None, label="Recovery month", low=0, high=12)
    species: str | None = None
    tag_status: int | None = None
    sample_type: int | None = None
    record_code: str | None = None
    reporting_agency: str | None = about(None, names=("agency",))
    recovery_id: str | None = None
    submission_date: str | None = None
    stock: str | None = about(None, names=_STOCK)
    brood: int | None = year(None, names=("brood year",))
    hatchery: str | None = about(None, names=_HATCHERY)
    hatchery_code: str | None = about(None, names=_HATCHERY_CODE)
    stock_location: str | None = about(None, names=("stock location name",))
    stock_location_code: str | None = None
    adjusted_number: float | None = amount(
        None, label="Adjusted estimated number", names=("sum of adjusted estimated number",)
    )
    age: int | None = about(None, low=0, high=99)
    cfile_fishery: int | None = about(None, label="C-file fishery id")
    era_fishery: int | None = about(None, label="Fishery ERA id")
    cwdb_fishery: str | None = about(None, label="CWDB fishery")
    release_status: str | None = None
    observed_total: float | None = amount(None)


@dataclass(frozen=True)
class ReleaseRow:
    """A row of RMIS or CAS releases, or of a list that gives tag codes their stock and brood."""

    tag_code: str = about(names=("tag code or release id", "cwt code", "code"))
    stock: str | None = about(None, names=_STOCK)
    brood: int | None = year(None, names=("brood year", "by"))
    species: str | None = None
    record_code: str | None = None
    hatchery: str | None = about(None, names=_HATCHERY)
    hatchery_code: str | None = about(None, names=_HATCHERY_CODE)
    stock_location: str | None = about(None, names=("stock location name",))
    stock_location_code: str | None = None
    release_stage: str | None = None
    cwt_mark_1: str | None = about(None, label="CWT 1st mark")
    cwt_mark_1_count: float | None = amount(None, label="CWT 1st mark count")
    cwt_mark_2: str | None = about(None, label="CWT 2nd mark")
    cwt_mark_2_count: float | None = amount(None, label="CWT 2nd mark count")
    non_cwt_mark_1_count: float | None = amount(None, label="Non-CWT 1st mark count")
    non_cwt_mark_2_count: float | None = amount(None, label="Non-CWT 2nd mark count")
    tagged: float | None = amount(None, names=("number tagged",))
    released: float | None = amount(None, names=("number released",))
    included: str | None = None
    excluded: str | None = about(None, names=("exclude tag code from era",))


_OTHER_FIELDS = """format_version sampling_agency recovery_date_type period_type period gear adclip_selective_fishery
    estimation_level sampling_site recorded_mark sex weight weight_code weight_type length length_code length_type
    detection_method tag_type sequential_number sequential_column_number sequential_row_number catch_sample_id
    sampled_maturity sampled_run sampled_length_range sampled_sex sampled_mark"""
OTHER_FIELDS = frozenset(map(heading_key, _OTHER_FIELDS.split()))
"""RMIS's other recovery fields, which serve only to tell a duplicate from a different fish."""


def tag_code(text: str) -> str:
    """With its leading zero. A suffix such as *2 marks a reused code, and is part of it."""
    if re.fullmatch(r"[0-9][.,][0-9]+E\+?[0-9]+", text, re.IGNORECASE):
        raise InputError(f"Excel has rounded the tag code to {excerpt(text)}. Use the download as it came.")
    return code_key(re.sub(r"^([0-9]+)[.,]0+$", r"\1", text))


def fishery_code(number: float) -> int:
    if not 0 <= (code := whole(number)) <= HIGHEST_CODE:
        raise InputError(f"The fishery is {code}, but RMIS's codes run up to {HIGHEST_CODE}. Correct it.")
    return code


def is_clipped(mark: str) -> bool | None:
    """A mark has four digits, so 500 is 0500: unclipped. One that starts with 9 is unknown."""
    if not (found := re.fullmatch(r"([0-9]{1,4})(?:[.,]0+)?", re.sub(r"(?<=^[0-9])[,. '](?=[0-9]{3}$)", "", mark))):
        raise InputError(f"The mark is {excerpt(mark)}, but a mark is four digits, such as 5000. Correct it.")
    first = found[1].zfill(4)[0]
    return None if first == "9" else first == "5"


def status_is_clipped(status: str) -> bool:
    known = {"adclipped": True, "clipped": True, "marked": True, "unclipped": False, "unmarked": False}
    if heading_key(status) not in known:
        raise InputError(f"Release status is {excerpt(status)}. Use Adclipped or Unclipped.")
    return known[heading_key(status)]


def is_chinook(species: str) -> bool:
    return bool(re.fullmatch(r"0*1([.,]0+)?|chin.*", species, re.IGNORECASE))


def is_set(flag: str) -> bool:
    """Access writes true as -1."""
    known = dict.fromkeys(("1", "-1", "true", "yes", "y"), True) | dict.fromkeys(("0", "false", "no", "n"), False)
    if flag.lower() not in known:
        raise InputError(f"Found {excerpt(flag)} where yes or no is needed. Correct it.")
    return known[flag.lower()]


def year_and_month(date: str) -> tuple[int, int]:
    """Of YYYYMMDD, YYYYMM or YYYY, with or without dashes. The month is 0 if there is none."""
    found = re.fullmatch(r"([0-9]{4})(?:([0-9]{2})(?:[0-9]{2})?)?(?:[.,]0+)?", date) or re.fullmatch(
        r"([0-9]{4})[-/]([0-9]{1,2})(?:[-/][0-9]{1,2}(?:[ T].*)?)?", date
    )
    if not found or int(found[2] or 0) > 12:
        raise InputError(f"The date is {excerpt(date)}. Write it year first, as RMIS does: 20190731.")
    return full_year(int(found[1])), int(found[2] or 0)

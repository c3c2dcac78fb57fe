"""Releases of tagged fish."""

from typing import NamedTuple


class Release(NamedTuple):
    """What the files say of one tag code. None is unknown."""

    code: str
    stock: str | None = None
    brood: int | None = None
    hatchery: str | None = None
    hatchery_code: str | None = None
    stock_location: str | None = None
    stock_location_code: str | None = None
    stage: str | None = None
    tagged: float | None = None
    released: float | None = None
    clipped: float | None = None
    """Of the tagged fish."""
    is_clipped: bool | None = None
    """Whether any tagged fish is."""
    first_mark_clipped: bool | None = None
    is_excluded: bool = False
    """By CAS, from the ERA."""
    is_chinook: bool = True

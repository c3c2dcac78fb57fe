"""Indicator stocks by name, as reports and SPFI footers give them.

Most names are from TCCHINOOK (09)-2, section 6.3; (14)-1, tables 2.1 and 4.4; and (23)-03 V3, appendix I and table 2.
"""

import re
from collections.abc import Collection
from difflib import get_close_matches
from typing import NamedTuple

from chinook_engine.data import shipped
from chinook_engine.data.stocks import CHRISTMAS_TREE, MODEL_STOCKS, standard_code

INDICATOR_NAMES = {row["code"]: row["name"] for row in shipped("indicator-stocks")} | CHRISTMAS_TREE
"""By HRJ code."""

_SHORT_FOR = {"AK": "ALASKA", "SE": "SOUTHEAST", "SEAK": "SOUTHEAST ALASKA", "S": "SOUTH", "R": "RIVER", "CR": "CREEK"}


class StockMatch(NamedTuple):
    code: str
    is_guess: bool = False


def _words(name: str) -> frozenset[str]:
    """Without letter case, punctuation, order, plurals or the usual abbreviations."""
    spelled = " ".join(_SHORT_FOR.get(word, word) for word in re.findall(r"[A-Z0-9]+", name.upper()))
    return frozenset(word.removesuffix("S") for word in spelled.split()) - {"CHINOOK", "OF", "AND"}


_KNOWN = [
    *((code, _words(name)) for code, name in CHRISTMAS_TREE.items()),
    *(
        (row["code"], _words(name))
        for row in shipped("indicator-stocks")
        for name in filter(None, (row["name"], *row["also_called"].split(";")))
    ),
]
_VOCABULARY = sorted({word for _, words in _KNOWN for word in words})
_COMMON = _words("spring summer fall fingerling yearling hatchery wild tule river creek lower northern southern south")
"""Words that do not tell one stock from another by themselves."""


def _alike(words: frozenset[str]) -> list[str]:
    """The stocks with a name that holds all these words, or is held in them, allowing for a misspelling."""
    words = frozenset(next(iter(get_close_matches(word, _VOCABULARY, 1, 0.85)), word) for word in words)
    if respelled := [code for code, known in _KNOWN if known == words]:
        return respelled
    near = [
        (code, known)
        for code, known in _KNOWN
        if (words <= known and words - _COMMON) or (known <= words and (known - _COMMON or len(known) > 1))
    ]
    # A longer name fits only the fullest name that it holds: Northern Southeast Alaska is not Southeast Alaska.
    return [code for code, known in near if not any(known < other <= words for _, other in near)]


def match_stock(name: str, at_hand: Collection[str] = ()) -> StockMatch | None:
    """The HRJ code of a stock, if only one fits its name. Of two codes with the very same name, the one `at_hand`."""
    bracketed = re.search(r"\((\w+)\)\s*$", name)
    for code in (name.strip().upper(), bracketed[1].upper() if bracketed else ""):
        if code in at_hand or code in INDICATOR_NAMES:
            return StockMatch(code)
    words = _words(name)
    if same := sorted({code for code, known in _KNOWN if known == words}):
        here = [code for code in same if code in at_hand]
        return StockMatch((here or same)[0], len(here) > 1)
    if len(alike := set(_alike(words))) == 1:
        return StockMatch(alike.pop(), True)
    return StockMatch(name.strip()) if re.fullmatch(r"[A-Z][A-Z0-9]{2}", name.strip()) else None


def first_age_of(model_stock: str) -> int | None:
    """The age in the first row of a model stock's files, if the stock is a known one."""
    known = MODEL_STOCKS.get(standard_code(model_stock))
    return int(known["first_age"]) if known else None

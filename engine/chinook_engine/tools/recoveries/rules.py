"""Steps 3 and 4: the rules that send an RMIS recovery to a fishery."""

import difflib
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import TypeAlias

from chinook_engine.data import shipped
from chinook_engine.data.fisheries import ERA_NAMES
from chinook_engine.formats.download_rows import HIGHEST_CODE
from chinook_engine.running.job import Job
from chinook_engine.tools.recoveries.recipe import Home, RecoveriesRecipe, Rule
from chinook_engine.values.errors import InputError, excerpt
from chinook_engine.values.fisheries import DROP, ESCAPEMENT, is_escapement, name_key

TARGETS = (*ERA_NAMES, ESCAPEMENT, DROP)
UNCHECKED = "by name"
"""The basis of a shipped rule that only matches RMIS's place names to the CTC's fishery names."""
YOURS, HOME, STRAY = "yours", "home", "stray"
NONE = "none"
"""In a rule, a month or a location that is blank in the download."""
ESCAPEMENT_CODES = "50-54 57 59"
STRAYS = dict.fromkeys("13456", "XUS ESC STRAY") | {"2": "XCA ESC STRAY"}
"""By the state that starts a location code."""
_GEARS = ("", "troll", "net", "aboriginal", "sport", "escapement", "test", "juvenile", "high seas", "other")

Key: TypeAlias = tuple[frozenset[int], str, frozenset[int], str]


def gear_of_code(code: int) -> str:
    return "treaty harvest" if code in (55, 56) else _GEARS[code // 10 if code < 100 else 8 if code // 100 == 8 else 9]


@cache
def numbers_in(text: str, what: str = "fishery codes", highest: int = HIGHEST_CODE) -> frozenset[int]:
    """Of `10-14 18`, or `10 to 14, 18`. The month `none` is 0."""
    found: set[int] = set()
    for part in re.split(r"[,;\s]+", re.sub(r"\s*(?:[-–]|to)\s*", "-", text.lower().replace(NONE, "0")).strip()):
        span = re.fullmatch(r"([0-9]{1,3})(?:-([0-9]{1,3}))?", part)
        if not span or not int(span[1]) <= int(span[2] or span[1]) <= highest:
            raise InputError(
                f"The {what} are {excerpt(text)}. Write numbers up to {highest} and rising ranges, such as 1-5 10-12. "
                "If Excel made a date of it, write 1 to 5."
            )
        found.update(range(int(span[1]), int(span[2] or span[1]) + 1))
    return frozenset(found)


def spans(numbers: frozenset[int] | set[int], dash: str = "-") -> str:
    """The reverse of `numbers_in`."""
    starts, ends = (sorted(n for n in numbers if n + step not in numbers or 0 in (n, n + step)) for step in (-1, 1))
    return " ".join(f"{a}{dash}{b}" if a < b else str(a or NONE) for a, b in zip(starts, ends, strict=True))


def alone(location: str | None) -> str:
    """What to write in place of a prefix, to take this location and none of those that start with it."""
    return f"{location} (only)" if location else NONE


@lru_cache(maxsize=2**16)
def prefixes_of(location: str | None) -> tuple[str, ...]:
    """Every prefix that takes the location, in capitals, the narrowest first."""
    whole = location or ""
    return alone(whole).upper(), *(whole[:length] for length in range(len(whole), -1, -1))


def takes(home: Home, stock: str | None, location: str | None) -> bool:
    return name_key(home.stock or "") in ("", stock) and home.location_prefix.upper() in prefixes_of(location)


def months_of(rule: Rule) -> frozenset[int]:
    return numbers_in(rule.months, "months", 12) if rule.months else frozenset()


def key_of(rule: Rule) -> Key:
    prefix = (rule.location_prefix or "").upper()
    return numbers_in(rule.fishery_codes), prefix, months_of(rule), name_key(rule.stock or "")


def in_words(rule: Rule) -> str:
    parts = {"code": rule.fishery_codes, "at": rule.location_prefix, "in months": rule.months, "for": rule.stock}
    return " ".join(f"{word} {value}" for word, value in parts.items() if value)


def target_named(name: str) -> str:
    key = ESCAPEMENT if is_escapement(name) else name_key(name)
    if key not in TARGETS:
        near = difflib.get_close_matches(key, TARGETS, 1)
        advice = f"Did you mean {near[0]}?" if near else f"Use one of the ERA's 79, {ESCAPEMENT} or {DROP}."
        raise InputError(f"{excerpt(name)} is not an ERA fishery. {advice}")
    return key


def _shipped_rules() -> Iterator[Rule]:
    for row in shipped("rmis-rules"):
        yield Rule(
            row["fishery_codes"], row["location_prefix"], row["months"] or None, None, row["era_name"], row["basis"]
        )


def _home_rules(homes: tuple[Home, ...]) -> Iterator[Rule]:
    """Escapement at home, and strays everywhere else. A stock with no home has neither."""
    if not all(home.location_prefix.strip() for home in homes):
        raise InputError("A home has no location. Give the start of its location code, or remove it.", setting="homes")
    general = [home for home in homes if not home.stock]
    for stock in dict.fromkeys(name_key(home.stock or "") or None for home in homes):
        for prefix, target in STRAYS.items():
            yield Rule(ESCAPEMENT_CODES, prefix, None, stock, target, STRAY)
        for home in (*general, *(home for home in homes if stock and name_key(home.stock or "") == stock)):
            yield Rule(ESCAPEMENT_CODES, home.location_prefix, None, stock, ESCAPEMENT, HOME)


@dataclass(frozen=True)
class RuleBook:
    rules: tuple[Rule, ...]
    unedited: dict[Key, Rule]
    unfinished: tuple[Rule, ...]
    """Edits that change no rule and have no target."""
    _at: dict[tuple[int, str], dict[str, list[int]]]
    """The rules' numbers by fishery code, stock and prefix."""

    def candidates(self, stock: str, code: int, location: str) -> list[list[int]]:
        """The rules that fit but for their months, in ranks: the stock's first, and then the longest prefix."""
        owners = filter(None, (self._at.get((code, owner)) for owner in (stock, "")))
        return [by_prefix[prefix] for by_prefix in owners for prefix in prefixes_of(location) if prefix in by_prefix]

    def winners(self, candidates: list[list[int]], month: int) -> list[int]:
        """Within a rank, the user's rule beats the table's, and then one with months beats one without."""
        for rank in candidates:
            fits = {
                i: (self.rules[i].basis == YOURS, bool(m))
                for i in rank
                if month in (m := months_of(self.rules[i])) or not m
            }
            if fits:
                return [i for i in fits if fits[i] == max(fits.values())]
        return []


def _table_rules(recipe: RecoveriesRecipe, job: Job) -> dict[Key, Rule]:
    if not (source := recipe.rules.table):
        return {key_of(rule): rule for rule in _shipped_rules()}
    found: dict[Key, Rule] = {}
    for rule, place in job.records(source, Rule, ("location_prefix", "target")):
        try:
            if not rule.target:
                raise InputError(f"The rule has no ERA fishery. Give it one, or {DROP}, or delete the row.")
            rule = replace(rule, target=target_named(rule.target))
            if (other := found.setdefault(key_of(rule), rule)).target != rule.target:
                raise InputError(f"An earlier row sends {in_words(rule)} to {other.target}. Keep one.")
        except InputError as error:
            raise InputError(error.problem, source, place) from None
    return found


def rule_book(recipe: RecoveriesRecipe, job: Job) -> RuleBook:
    unedited = _table_rules(recipe, job) | {key_of(rule): rule for rule in _home_rules(recipe.homes)}
    found, unfinished = dict(unedited), []
    for edit in recipe.rules.edits:
        try:
            key, target = key_of(edit), edit.target and target_named(edit.target)
        except InputError as error:
            raise InputError(f"Your rule for {in_words(edit)}: {error.problem}", setting="rules.edits") from None
        if target or key in found:
            old = found.get(key, edit)
            found[key] = replace(old, target=target or old.target, basis=edit.basis or (YOURS if target else old.basis))
        else:
            unfinished.append(edit)
    at: dict[tuple[int, str], dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
    for number, (codes, prefix, _, stock) in enumerate(found):
        for code in codes:
            at[code, stock][prefix].append(number)
    return RuleBook(tuple(found.values()), unedited, tuple(unfinished), at)

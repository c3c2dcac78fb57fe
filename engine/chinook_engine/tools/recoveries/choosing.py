"""Step 2: which tag codes are used, and for which stock."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from chinook_engine.formats.cds import code_key
from chinook_engine.running.checks import unmatched
from chinook_engine.tools.recoveries.groups import Groups
from chinook_engine.tools.recoveries.recipe import CodeEdit, Codes, Pick
from chinook_engine.values.errors import InputError, NotChosen, counted, listing
from chinook_engine.values.fisheries import name_key
from chinook_engine.values.messages import Message, warning
from chinook_engine.values.releases import Release
from chinook_engine.values.years import format_years, years_named

NO_RELEASE = "Tag code has no release"
OTHER_SPECIES = "Not Chinook"
OTHER_STOCK = "Not of a chosen stock"
OTHER_BROOD = "Not of a chosen brood"
EXCLUDED = "Excluded from the ERA in CAS"
UNCLIPPED, CLIPPED = "Unclipped", "Clipped"
UNTICKED = "Tag code left out by you"
REASONS = (NO_RELEASE, OTHER_STOCK, OTHER_BROOD, EXCLUDED, UNCLIPPED, CLIPPED, UNTICKED)


class Choice(NamedTuple):
    group: Release
    stock: str | None
    brood: int | None
    why_not: str
    """Empty for a group that is used."""


def _is_at(wanted: str | None, name: str | None, code: str | None) -> bool:
    if not wanted:
        return True
    return name_key(wanted) in name_key(name or "") or name_key(code or "").startswith(name_key(wanted))


def _fits(pick: Pick, group: Release, brood: int | None) -> bool:
    return (
        (group.stock == name_key(pick.named) if pick.named else group.stock in (None, name_key(pick.stock)))
        and _is_at(pick.hatchery, group.hatchery, group.hatchery_code)
        and _is_at(pick.stock_location, group.stock_location, group.stock_location_code)
        and (not pick.broods or brood in pick.broods)
    )


def pick_in_words(pick: Pick) -> str:
    parts = {
        "hatchery": pick.hatchery,
        "stock location": pick.stock_location,
        "broods": format_years(pick.broods),
        "stock in the files": pick.named,
    }
    return f"{pick.stock} ({'; '.join(f'{k} {v}' for k, v in parts.items() if v) or 'every code'})"


def _codes_have(codes: list[str]) -> str:
    return f"Tag code {codes[0]} has" if len(codes) == 1 else f"Tag codes {listing(codes)} have"


class Choosing:
    def __init__(self, codes: Codes, groups: Groups) -> None:
        self.codes, self.groups = codes, groups
        self._wanted = list(dict.fromkeys(name_key(stock) for stock in codes.stocks if stock.strip()))
        self._edits = {code_key(edit.tag_code): edit for edit in codes.edits}
        self._narrowed = {name_key(pick.named or pick.stock) for pick in codes.picks}

    @cached_property
    def named_stocks(self) -> list[str]:
        """The stocks that the files name."""
        return sorted({group.stock for group in self.groups.all if group.stock})

    @cached_property
    def _takes_all(self) -> str | None:
        """The stock that gets every code, if there is nothing else to go by."""
        return self._wanted[0] if len(self._wanted) == 1 and not (self.named_stocks or self.codes.picks) else None

    def _stock(self, group: Release, brood: int | None) -> str | None:
        picked = {name_key(pick.stock) for pick in self.codes.picks if _fits(pick, group, brood)}
        if len(picked) > 1:
            problem = f"Tag code {group.code} fits the picks of {listing(sorted(picked))}. Narrow one of them."
            raise InputError(problem, setting="codes.picks")
        return picked.pop() if picked else None if group.stock in self._narrowed else group.stock or self._takes_all

    def _why_not(self, group: Release, stock: str | None, brood: int | None, edit: CodeEdit) -> str:
        if edit.use is not None:
            return "" if edit.use else UNTICKED
        if not group.is_chinook:
            return OTHER_SPECIES
        if self.groups.releases and not self.groups.has_release(group) and not edit.stock:
            return NO_RELEASE
        if not stock or (self._wanted and stock not in self._wanted):
            return OTHER_STOCK
        if self.codes.broods and brood not in self.codes.broods:
            return OTHER_BROOD
        if group.is_excluded:
            return EXCLUDED
        left_out = {("clipped", False): UNCLIPPED, ("unclipped", True): CLIPPED}
        return "" if group.is_clipped is None else left_out.get((self.codes.marks, group.is_clipped), "")

    def _choice(self, group: Release) -> Choice:
        if not group.code:
            return Choice(group, None, None, OTHER_STOCK)
        edit = self._edits.get(group.code.upper()) or CodeEdit(group.code)
        brood = edit.brood or group.brood
        stock = name_key(edit.stock) if edit.stock else self._stock(group, brood)
        if edit.use and not stock:
            stock = group.stock or (self._wanted[0] if len(self._wanted) == 1 else None)
        return Choice(group, stock, brood, self._why_not(group, stock, brood, edit))

    @cached_property
    def choices(self) -> list[Choice]:
        """One for each of `Groups.all`."""
        return [self._choice(group) for group in self.groups.all]

    @cached_property
    def used(self) -> list[Choice]:
        """Refuses a choice that is not whole."""
        used = [choice for choice in self.choices if not choice.why_not]
        if nameless := [choice.group.code for choice in used if not choice.stock]:
            problem = f"{_codes_have(nameless)} a tick but no stock. Type the stock beside the tick."
            raise InputError(problem, setting="codes.edits", rows=zip(nameless))
        if undated := [choice.group.code for choice in used if not choice.brood]:
            problem = f"{_codes_have(undated)} no brood year. Add the releases (--releases), or type it."
            raise InputError(problem, setting="codes.edits", rows=zip(undated))
        if not any(choice.stock for choice in self.choices) and not self.named_stocks and not self.codes.picks:
            raise NotChosen(
                "RMIS names no stocks. Name the one that these tag codes stand for (--stock), or pick each stock's "
                "codes, or add a table of tag codes and stocks to the releases.",
                setting="codes.stocks",
            )
        if not used:
            reasons = listing(sorted({c.why_not.lower() for c in self.choices if c.group.code}))
            named = f" The files name {listing(self.named_stocks, 20)}." if self.named_stocks else ""
            raise InputError(
                f"No tag code is left to use ({reasons}).{named} Change the choice.", setting="codes.stocks"
            )
        return used

    def checks(self) -> Iterator[Message]:
        codes, used = self.codes, self.used
        known = {choice.group.code.upper() for choice in self.choices}
        yield from unmatched(
            "the edit of", sorted(self._edits.keys() - known), "the files have no such code", "codes.edits"
        )
        idle = (p for p in codes.picks if not any(_fits(p, choice.group, choice.brood) for choice in used))
        yield from unmatched("the pick of", map(pick_in_words, idle), "no code in use fits it", "codes.picks")
        absent = (stock for stock in self._wanted if stock not in {choice.stock for choice in used})
        named = f" (the files name {listing(self.named_stocks, 20)})" * bool(self.named_stocks)
        yield from unmatched("stock", absent, f"it has no tag code in use{named}", "codes.stocks")
        if lost := set(codes.broods) - {choice.brood for choice in used}:
            yield warning(
                f"Not used, because there is no such code in use: {years_named('brood', lost)}.", "codes.broods"
            )
        if unmarked := [choice for choice in used if choice.group.is_clipped is None and codes.marks != "all"]:
            yield warning(
                f"The files do not say whether the fish of {counted(len(unmarked), 'tag code')} were clipped, so they "
                f"were used: {listing(choice.group.code for choice in unmarked)}. Their releases would say.",
                "releases",
            )
        yield from self._mixed_hatcheries()
        for name in ("brood", "stock"):
            disputes = {
                c.group.code: f"{c.group.code} is taken as {getattr(c.group, name)}, not {listing(others)}"
                for c in used
                if (others := self.groups.disputed(c.group, name))
            }
            if disputes:
                text = f"Some recoveries give another {name} than their release or their fellows do"
                yield warning(f"{text}: {listing(disputes.values())}.", "codes.edits", zip(disputes))

    def _mixed_hatcheries(self) -> Iterator[Message]:
        """Of a stock that takes codes whatever their place."""
        open_picks = (p for p in self.codes.picks if not (p.hatchery or p.stock_location or p.named))
        takers = {self._takes_all, *(name_key(pick.stock) for pick in open_picks)} - {None, *self.named_stocks}
        for stock in sorted(map(str, takers)):
            places: dict[str, str] = {}
            for choice in self.used:
                if choice.stock == stock and (place := choice.group.hatchery_code or choice.group.hatchery):
                    places[place] = choice.group.hatchery or places.get(place, place)
            if len(places) > 1:
                yield warning(
                    f"{stock} was given every code in the files, and they are from {len(places)} hatcheries: "
                    f"{listing(sorted(places.values()))}. Pick by hatchery (--hatchery) if some are another's.",
                    "codes.picks",
                )

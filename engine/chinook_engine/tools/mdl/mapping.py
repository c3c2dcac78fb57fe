"""Steps 3 and 10: fishery maps (legacy CMB files)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chinook_engine.data import fisheries as standard
from chinook_engine.formats.tables import Records
from chinook_engine.running.checks import unmatched
from chinook_engine.running.job import Job
from chinook_engine.running.reuse import reusing
from chinook_engine.tools.mdl.recipe import FisheryMap, MdlRecipe
from chinook_engine.values.arrays import Array, ByAgeFishery
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.fisheries import DROP, ESCAPEMENT, Assignment, is_escapement, kind_of, name_key
from chinook_engine.values.messages import Message, RowKey, note
from chinook_engine.values.views import Table


@dataclass(frozen=True, eq=False)
class Mapping:
    """Where each source fishery goes: one of `fisheries`, ESCAPEMENT, DROP, or None for nowhere yet."""

    sources: tuple[str, ...]
    targets: tuple[str | None, ...]
    bases: tuple[str, ...]
    unedited: tuple[str | None, ...]
    fisheries: tuple[str, ...]
    at_stake: Array
    unknown: tuple[str, ...]
    """Sources that the table lists and the recoveries do not have."""

    def goes_to(self, target: str | None) -> Array:
        return np.array([each == target for each in self.targets], dtype=bool)

    def check_complete(self) -> None:
        """Refuse a map that would let fish vanish."""
        if lost := self.with_recoveries(self.goes_to(None)):
            raise InputError(
                f"{lost}: no target fishery. Assign each to a fishery, to {ESCAPEMENT} or to {DROP}.",
                rows=self.rows(self.goes_to(None)),
            )

    @cached_property
    def matrix(self) -> Array:
        """Source by target fishery."""
        self.check_complete()
        column = {name: i for i, name in enumerate(self.fisheries)}
        return np.array([column.get(target or "", -1) for target in self.targets])[:, None] == np.arange(len(column))

    def gather(self, by_source: ByAgeFishery) -> ByAgeFishery:
        return by_source @ self.matrix.astype(float)

    def rows(self, chosen: Array) -> list[RowKey]:
        return [(self.sources[i],) for i in np.flatnonzero(chosen & (self.at_stake > 0))]

    def checks(self, choice: FisheryMap, setting: str) -> Iterator[Message]:
        known = set(map(name_key, self.sources))
        edits = (edit.source for edit in choice.edits if name_key(edit.source) not in known)
        yield from unmatched("the edit of", edits, "the map has no such source fishery", f"{setting}.edits")
        if self.unknown:
            yield note(
                f"The map table also lists fisheries that are not here: {listing(self.unknown)}.", f"{setting}.table"
            )

    def with_recoveries(self, chosen: Array) -> str:
        """The chosen source fisheries that carry fish, for a message."""
        return listing(
            f"{self.sources[i]} ({self.at_stake[i]:,.6g} fish)" for i in np.flatnonzero(chosen & (self.at_stake > 0))
        )

    def table(self, title: str) -> Table:
        rows = zip(self.sources, self.targets, self.at_stake, self.bases, strict=True)
        return Table.of(title, ["From fishery", "To fishery", "Recoveries", "Basis"], rows)

    def target_table(self) -> Table:
        rows = []
        for name in (*self.fisheries, ESCAPEMENT, DROP):
            feeding = [i for i, target in enumerate(self.targets) if target == name]
            names = ", ".join(self.sources[i] for i in feeding) or "empty: no fishery maps here"
            rows.append((name, self.at_stake[feeding].sum(), names))
        return Table.of("Target fisheries", ["Fishery", "Recoveries", "Made of"], rows)

    def trail(self) -> Iterator[str]:
        for source, before, after, fish in zip(self.sources, self.unedited, self.targets, self.at_stake, strict=True):
            if before != after:
                yield f"  edited: {source} goes to {after}, was {before or 'unmapped'}"
            if fish and after in (ESCAPEMENT, DROP):
                yield f"  {source}: {fish:,.6g} recoveries {'dropped' if after == DROP else 'moved to escapement'}"


def first_mapping(sources: tuple[str, ...], at_stake: Array, recipe: MdlRecipe, job: Job) -> Mapping:
    """Source fisheries to analysis fisheries. The default depends on which standard list the source has."""
    keys = set(map(name_key, sources))
    same = {name: name for name in standard.ERA_NAMES}
    options = [
        (standard.ERA_NAMES, standard.CFILE_TO_ERA | same, keys & same.keys()),
        (standard.ERA_NAMES, same | standard.CFILE_TO_ERA, keys & standard.CFILE_TO_ERA.keys()),
        *(
            (names, {name: name for name in names}, keys & set(names))
            for names in (standard.MDL_NAMES, standard.MODEL_NAMES)
        ),
    ]
    fisheries, default, _ = max(options, key=lambda option: len(option[2]))
    stray_target = {"escapement": ESCAPEMENT, "drop": DROP}.get(recipe.strays)
    return reusing(job, "first map", resolve_map)(
        sources,
        at_stake,
        recipe.first_map,
        _rows(recipe.first_map, recipe, job),
        [fisheries],
        default,
        {},
        stray_target,
    )


def second_mapping(sources: tuple[str, ...], at_stake: Array, recipe: MdlRecipe, job: Job) -> Mapping:
    """Analysis fisheries to the fisheries of the MDL file."""
    choice, rows = recipe.second_map, _rows(recipe.second_map, recipe, job)
    if sources == standard.MODEL_NAMES:
        return resolve_map(sources, at_stake, choice, rows, [sources], {name: name for name in sources}, {}, None)
    default = {name: name for name in standard.MDL_NAMES} | standard.ERA_TO_MDL
    lists = [standard.MDL_NAMES, standard.MODEL_NAMES]
    return resolve_map(sources, at_stake, choice, rows, lists, default, standard.ERA_TO_MDL_BASIS, None)


def _rows(choice: FisheryMap, recipe: MdlRecipe, job: Job) -> Records[Assignment]:
    return job.records(choice.table, Assignment, ("target",), recipe.subject)


def resolve_map(
    sources: tuple[str, ...],
    at_stake: Array,
    choice: FisheryMap,
    rows: Records[Assignment],
    lists: list[tuple[str, ...]],
    default: dict[str, str],
    evidence: dict[str, str],
    stray_target: str | None,
) -> Mapping:
    keys = [name_key(name) for name in sources]
    assigned: dict[str, str | None] = dict(default)
    fisheries = lists[0]
    if choice.table:
        assigned = _from_table(choice, keys, fisheries, rows)
        named = tuple(dict.fromkeys(t for t in assigned.values() if t and t not in (ESCAPEMENT, DROP)))
        fisheries = next((names for names in lists if set(named) <= set(names)), named)
    edits = {name_key(edit.source): target_of(edit.target, fisheries) for edit in choice.edits if edit.target}
    targets, bases, unedited = [], [], []
    for key in keys:
        target = ESCAPEMENT if is_escapement(key) else assigned.get(key)
        basis = "from the table" if choice.table else evidence.get(key, "default")
        if stray_target and target not in (ESCAPEMENT, DROP) and kind_of(target or key) == "stray":
            target, basis = stray_target, "strays"
        unedited.append(target)
        if key in edits:
            target, basis = edits[key], "edited"
        targets.append(target)
        bases.append(basis if target else "UNMAPPED")
    unknown = tuple(name for name in assigned if choice.table and name not in keys and not is_escapement(name))
    known = {*fisheries, ESCAPEMENT, DROP}
    added = dict.fromkeys(t for t in targets if t and t not in known)
    return Mapping(sources, tuple(targets), tuple(bases), tuple(unedited), (*fisheries, *added), at_stake, unknown)


def target_of(text: str | None, fisheries: tuple[str, ...]) -> str | None:
    """A target by name, or by its number in the standard list. One past the end is escapement."""
    if not text:
        return None
    if text.isdecimal():
        if not 1 <= int(text[:9]) <= len(fisheries) + 1:
            raise InputError(f"There is no fishery {text} among the {len(fisheries)} targets. Give its name instead.")
        return (*fisheries, ESCAPEMENT)[int(text) - 1]
    return ESCAPEMENT if is_escapement(text) else name_key(text)


def _from_table(
    choice: FisheryMap, keys: list[str], fisheries: tuple[str, ...], rows: Records[Assignment]
) -> dict[str, str | None]:
    assigned: dict[str, str | None] = {}
    numbered = {str(number): key for number, key in enumerate(keys, 1)}
    for row, place in rows:
        source = numbered.get(row.source, name_key(row.source))
        try:
            target = target_of(row.target, fisheries)
            if assigned.setdefault(source, target) != target:
                raise InputError(f"{row.source} goes to {target} here but to {assigned[source]} earlier. Keep one.")
        except InputError as error:
            raise InputError(error.problem, choice.table, place) from None
    return assigned

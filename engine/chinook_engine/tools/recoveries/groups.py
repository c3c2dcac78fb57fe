"""The groups that rows belong to: a tag code, or in a summed CAS table a stock, brood and mark."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from chinook_engine.data.cas import FIRST_MONTH_OF_NEXT_YEAR, cas_fishery
from chinook_engine.formats.downloads import ReleaseTable
from chinook_engine.tools.recoveries.pool import Pool
from chinook_engine.values.arrays import Array
from chinook_engine.values.coded import Coded
from chinook_engine.values.errors import InputError
from chinook_engine.values.releases import Release

_MUST_AGREE = ("stock", "brood", "tagged", "released")
_FROM_ROWS = ("stock", "hatchery", "hatchery_code", "stock_location", "stock_location_code")


def _filled(release: Release, other: Release) -> Release:
    """With what the other knows in place of its blanks."""
    return Release._make(theirs if own is None else own for own, theirs in zip(release, other, strict=True))


def merged_releases(tables: Iterable[ReleaseTable]) -> dict[str, Release]:
    """By tag code. One table may give a code's counts and another its stock."""
    found: dict[str, Release] = {}
    for table in tables:
        for release, line in zip(table.releases, table.lines, strict=True):
            if (earlier := found.setdefault(release.code, release)) == release:
                continue
            for name in _MUST_AGREE:
                here, there = getattr(release, name), getattr(earlier, name)
                if None not in (here, there) and here != there:
                    here, there = (f"{v:,.0f}" if isinstance(v, float) else v for v in (here, there))
                    raise InputError(
                        f"Tag code {release.code} has {name} {here} here, but {there} in an earlier release. "
                        "Make them agree, or leave one out.",
                        table.path,
                        f"sheet {table.sheet!r}, row {line}" if table.sheet else line,
                    )
            found[release.code] = _filled(earlier, release)._replace(
                is_excluded=earlier.is_excluded or release.is_excluded,
                is_chinook=earlier.is_chinook and release.is_chinook,
            )
    return found


def _total(counts: Iterable[float | None]) -> float | None:
    return sum(count or 0 for count in counts) or None


def _summed_name(stock: str | None, brood: int | None, clipped: bool | None) -> str:
    return f"{stock or 'Brood'} {brood}" + {None: "", True: " clipped", False: " unclipped"}[clipped]


def _is_part(release: Release, group: Release) -> bool:
    """Of a summed group of its stock and brood. CAS goes by the first mark, and one not given is taken as clipped."""
    is_clipped = release.first_mark_clipped is not False
    return group.is_clipped in (None, is_clipped) and release.is_chinook and not release.is_excluded


class Groups:
    """`all` are the groups of the rows and then the releases with no row. Like the pool, they last between previews."""

    def __init__(self, pool: Pool, tables: Sequence[ReleaseTable]) -> None:
        self.pool, self.releases = pool, merged_releases(tables)
        self.counted = pool.is_chinook & pool.is_read
        """The rows that have a group."""

    @cached_property
    def cas_next_year(self) -> Array:
        """CAS rows in a fishery whose autumn counts in the next year."""
        return self.pool["fishery"].array(lambda f: isinstance(f, tuple) and cas_fishery(*f).counts_next_year)

    @cached_property
    def row_brood(self) -> Array:
        """As a row states it, or else as its age in CAS implies. 0 if neither.

        A tag in a fishery whose autumn counts in the next year implies none without its month.
        """
        pool = self.pool
        next_year = self.cas_next_year & (pool.month.codes >= FIRST_MONTH_OF_NEXT_YEAR)
        implied = pool.run_year + next_year - pool["age"].array(lambda age: age or 0, np.int16)
        stated = pool["brood"].array(lambda brood: brood or 0, np.int16)
        in_doubt = self.cas_next_year & (pool.month.codes == 0) & ~pool.is_summed
        return np.where(stated > 0, stated, np.where(~pool.is_rmis & (pool.run_year > 0) & ~in_doubt, implied, 0))

    @cached_property
    def _rows_say(self) -> Coded[Release]:
        """What each row says of its group."""
        pool = self.pool
        broods = Coded(range(int(self.row_brood.max()) + 1), self.row_brood)
        states = Coded((False, True), self.counted.astype(np.uint8))
        facts = Coded.zipped(
            states, pool["tag_code"], broods, pool["release_status"], *map(pool.__getitem__, _FROM_ROWS)
        )

        def said(counted: bool, code: str | None, brood: int, clipped: bool | None, *others: str | None) -> Release:
            if not counted:
                return Release("")
            stock, hatchery, hatchery_code, place, place_code = others
            name = code or _summed_name(stock, brood, clipped)
            return Release(name, stock, brood or None, hatchery, hatchery_code, place, place_code, is_clipped=clipped)

        return facts.map(lambda values: said(*values))

    @cached_property
    def _votes(self) -> dict[str, Counter[Release]]:
        votes: dict[str, Counter[Release]] = defaultdict(Counter)
        for said, rows in zip(self._rows_say.values, self._rows_say.sums().tolist(), strict=True):
            votes[said.code][said] = rows
        return votes

    @cached_property
    def _summed_rows(self) -> Sequence[Release]:
        return self._rows_say.only(self.pool.is_summed & self.counted).values

    @cached_property
    def _unrecovered(self) -> list[Release]:
        """The summed groups that have releases but no row. They count as tagged where a brood joins several groups."""
        stocks, broods = ({getattr(said, name) for said in self._summed_rows} for name in ("stock", "brood"))
        found = {}
        for release in self.releases.values():
            if release.stock in stocks and release.brood in broods and release.code not in self._votes:
                whose, clipped = (release.stock, release.brood), release.first_mark_clipped is not False
                name = _summed_name(*whose, clipped)
                if not self._votes.keys() & {name, _summed_name(*whose, None)}:
                    found[name] = Release(name, *whose, is_clipped=clipped)
        return [group for group in map(self._with_releases, found.values()) if group.tagged]

    @cached_property
    def summed(self) -> set[str]:
        """The names of the groups that are not tag codes."""
        return {group.code for group in (*self._summed_rows, *self._unrecovered)}

    def _with_releases(self, group: Release) -> Release:
        parts = [part for part in self._by_brood.get((group.stock, group.brood), ()) if _is_part(part, group)]
        return group._replace(
            tagged=_total(part.tagged for part in parts),
            released=_total(part.released for part in parts),
            clipped=_total(part.clipped for part in parts),
        )

    def _described(self, code: str) -> Release:
        """The release, with its blanks filled by what most of the rows say."""
        release = self.releases.get(code, Release(code))
        for said, _ in self._votes[code].most_common():
            release = _filled(release, said)
        return self._with_releases(release) if code in self.summed else release

    @cached_property
    def _by_brood(self) -> dict[tuple[str | None, int | None], list[Release]]:
        found = defaultdict(list)
        for release in self.releases.values():
            found[release.stock, release.brood].append(release)
        return found

    @cached_property
    def all(self) -> list[Release]:
        """A summed table's groups stand for their stock's releases, which cannot be chosen one by one."""
        recovered = [self._described(code) for code in self.of_row.values]
        absorbed = {group.stock for group in recovered if group.code in self.summed}
        others = (r for r in self.releases.values() if r.code not in self._votes and r.stock not in absorbed)
        return [*recovered, *self._unrecovered, *(release for release in others if release.is_chinook)]

    @cached_property
    def of_row(self) -> Coded[str]:
        """Its codes count along `all`. A row that is not `counted` has the group with no name."""
        return self._rows_say.map(lambda said: said.code)

    def has_release(self, group: Release) -> bool:
        return group.code in self.releases or group.code in self.summed

    def disputed(self, group: Release, name: str) -> list[object]:
        """What the group's rows say of its stock or brood, where that is not what was taken."""
        values = (getattr(said, name) for said in self._votes.get(group.code, ()))
        return sorted({value for value in values if value not in (None, getattr(group, name))})

"""What the user of an import should know of its files, tag codes, homes and rules."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from chinook_engine.data.cas import cas_fishery
from chinook_engine.running.checks import unmatched, unused
from chinook_engine.tools.recoveries.choosing import NO_RELEASE
from chinook_engine.tools.recoveries.pool import Pool
from chinook_engine.tools.recoveries.recipe import YOUNGEST, RecoveriesRecipe
from chinook_engine.tools.recoveries.rules import STRAYS, UNCHECKED, in_words, key_of, takes
from chinook_engine.tools.recoveries.sorting import DROPPED, TOO_OLD, TOO_YOUNG, UNMAPPED, USED, Sorting
from chinook_engine.values.arrays import Array
from chinook_engine.values.coded import Coded, distinct_rows
from chinook_engine.values.errors import counted, listing
from chinook_engine.values.fisheries import ESCAPEMENT, name_key
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.years import years_named


def rows_and_fish(pool: Pool, rows: Array) -> str:
    return f"{counted(int(rows.sum()), 'row')} ({pool.fish[rows].sum():,.2f} fish)"


def of_files(recipe: RecoveriesRecipe, pool: Pool) -> Iterator[Message]:
    if pool.superseded.any():
        text = f"Left out for a later submission, as you chose: {rows_and_fish(pool, pool.superseded)}."
        yield note(text, "resubmitted")
    else:
        yield from unused(recipe, "nothing was resubmitted", {"resubmitted": "taking the later submission"}, minor=True)
    if pool.duplicate.any():
        yield warning(
            f"Left out, because every field repeats an earlier row: {rows_and_fish(pool, pool.duplicate)}. "
            f"The first is at {pool.place(int(pool.duplicate.argmax()))}.",
            "files",
        )
    if len(pool.same_id):
        yield note(
            "Kept, because only the id repeats an earlier row's, leading zeros aside: "
            f"{counted(len(pool.same_id), 'row')}. "
            "Excel turns some ids into dates.",
            "files",
        )
    for table in pool.tables:
        if "tag_code" in table.fields and not table.ids.any():
            yield note(f"{table.name} has no recovery ids, so duplicates cannot be told from other fish.", "files")


def of_codes(sorting: Sorting) -> Iterator[Message]:
    pool, groups = sorting.pool, sorting.choosing.groups
    if (rows := sorting.met(NO_RELEASE)).any():
        lost = sorted(sorting.choice.only(rows).values, key=lambda choice: choice.group.code)
        broods = {choice.brood for choice in lost if choice.brood}
        of_broods = f" of {years_named('brood', broods)}" * bool(broods)
        yield warning(
            f"Left out, because the tag code has no release: {rows_and_fish(pool, rows)}{of_broods}, with "
            f"code{'s' * (len(lost) > 1)} {listing(choice.group.code for choice in lost)}. "
            "Add the releases of those that are yours, or tick them.",
            "codes.edits",
            ((choice.group.code,) for choice in lost),
        )
    if (rows := sorting.met(TOO_YOUNG)).any():
        yield note(
            f"Left out, as the CTC's analysis starts at age {YOUNGEST}: {rows_and_fish(pool, rows)}.", "codes.edits"
        )
    if (rows := sorting.met(TOO_OLD) | (sorting.met(TOO_YOUNG) & (sorting.age < 0))).any():
        yield warning(
            f"Left out for an impossible age: {rows_and_fish(pool, rows)}. The first is age {sorting.age[rows][0]}, at "
            f"{pool.place(int(rows.argmax()))}. Check the brood and the tag code.",
            "codes.edits",
        )
    used = sorting.met(USED)
    monthless = (sorting.in_next_year_fishery | (groups.cas_next_year & pool.is_summed)) & (pool.month.codes == 0)
    if (rows := used & monthless & ~(pool.is_summed & pool["brood"].array(bool))).any():
        yield warning(
            "Troll catch from October on counts in the next year. Left in the run year, because the files give no "
            f"month: {rows_and_fish(pool, rows)} in those fisheries.",
            "files",
        )
    yield from _overlap(sorting, used)


def _overlap(sorting: Sorting, used: Array) -> Iterator[Message]:
    """The same fish in two tables that ids cannot match, such as a CAS export beside an RMIS download."""
    pool = sorting.pool
    if len(pool.tables) == 1 or not used.any():
        return
    whose = (sorting.stock.codes, sorting.brood) if pool.is_summed.any() else (sorting.choice.codes,)
    cell = distinct_rows(*(each[used] for each in (*whose, sorting.age, sorting.target.codes)))[1]
    table, first = pool.table.codes[used], np.full(cell.max() + 1, len(pool.tables))
    np.minimum.at(first, cell, table)
    if (again := table != first[cell]).any():
        rows = np.zeros(pool.size, dtype=bool)
        rows[np.flatnonzero(used)[again]] = True
        yield warning(
            f"{pool.tables[table[again][0]].name} adds to broods, ages and fisheries that "
            f"{pool.tables[first[cell][again][0]].name} also has. In all: {rows_and_fish(pool, rows)}. "
            "If they are the same fish, they are counted twice.",
            "files",
        )


def of_rules(sorting: Sorting) -> Iterator[Message]:
    recipe, pool, book = sorting.recipe, sorting.pool, sorting.book
    if pool.is_rmis.any():
        yield from _homes(sorting)
        tally = sorting.tally(sorting.route.map(lambda route: route.rule), sorting.at_stake)
        taken = {
            book.rules[rule]: fish for rule, _, fish, _ in sorted(tally, key=lambda row: -row[2]) if rule is not None
        }
        if unchecked := {rule: fish for rule, fish in taken.items() if rule.basis == UNCHECKED and fish}:
            yield warning(
                f"{sum(unchecked.values()):,.2f} fish follow rules that only match place names, and have not been "
                "checked: "
                f"{listing((f'{in_words(r)} to {r.target} ({fish:,.2f})' for r, fish in unchecked.items()), 4)}. "
                "Check each under Rules, and set its basis to confirmed.",
                "rules.edits",
                ((rule.fishery_codes, rule.location_prefix or "") for rule in unchecked),
            )
        busy = set(map(key_of, taken))
        idle = (edit for edit in recipe.rules.edits if key_of(edit) not in busy and edit not in book.unfinished)
        yield from unmatched("your rule for", map(in_words, idle), "it takes no recovery", "rules.edits")
        yield from unmatched("your rule for", map(in_words, book.unfinished), "it has no fishery", "rules.edits")
    else:
        settings = {"homes": "the home locations", "rules.table": "the rules", "rules.edits": "your rules"}
        yield from unused(recipe, "CAS has already given each recovery its fishery", settings)
    yield from _cas(sorting)
    if (rows := sorting.met(DROPPED)).any():
        yield note(f"Dropped by the rules: {rows_and_fish(pool, rows)}.", "rules.edits")
    if (rows := sorting.met(UNMAPPED)).any() and recipe.rules.unmapped == "drop":
        text = f"Dropped as you chose, because no rule takes them: {rows_and_fish(pool, rows)}."
        yield warning(text + " See unmapped.csv." * bool(pool.is_rmis[rows].any()), "rules.unmapped")
    elif not rows.any():
        yield from unused(recipe, "every fish has a fishery", {"rules.unmapped": "dropping the unmapped"}, minor=True)


def _homes(sorting: Sorting) -> Iterator[Message]:
    homes, places = sorting.recipe.homes, defaultdict[str | None, set[str | None]](set)
    for site in sorting.site.only(sorting.spawners).values:
        places[site.stock].add(site.location)
    idle = (
        f"{home.location_prefix} {home.stock or ''}".strip()
        for home in homes
        if not any(takes(home, stock, place) for stock, own in places.items() for place in own)
    )
    yield from unmatched("the home", idle, "no escapement was recovered there", "homes")
    housed = {name_key(home.stock or "") for home in homes}
    rows = sorting.spawners & sorting.target.array(lambda target: target is None)
    if (rows := rows & sorting.stock.array(lambda stock: not housed & {"", stock})).any():
        yield warning(
            f"There is no home for {listing(sorting.stock.only(rows).values)}, so the fish at hatcheries and on "
            "spawning "
            f"grounds are unmapped: {rows_and_fish(sorting.pool, rows)}. Name the home (--home).",
            "homes",
        )
    cells = Coded.zipped(sorting.stock.only(sorting.spawners), sorting.target.only(sorting.spawners))
    fish = dict(zip(cells.values, cells.sums(sorting.pool.fish[sorting.spawners]).tolist(), strict=True))
    for stock in sorted({stock or "" for stock, _ in fish}):
        strays = sum(fish.get((stock, target), 0) for target in set(STRAYS.values()))
        if strays > (home := fish.get((stock, ESCAPEMENT), 0)):
            text = f"{stock} has more strays ({strays:,.2f}) than escapement ({home:,.2f})."
            yield warning(f"{text} Check that its home takes in all of its own places.", "homes")


def _cas(sorting: Sorting) -> Iterator[Message]:
    rules = sorting.recipe.rules
    codes = [code for code in sorting.pool["fishery"].only(sorting.at_stake).values if isinstance(code, tuple)]
    names = {name_key(cas_fishery(*code).name) for code in codes}
    idle = (edit.source for edit in rules.cas_edits if name_key(edit.source) not in names)
    yield from unmatched("the edit of", idle, "no CAS recovery is in that fishery", "rules.cas_edits")
    if not (fine := [code for code in codes if code[0] == "fine" and code[1].isdigit()]):
        settings = {"rules.fine_fisheries_confirmed": "your word on their names"}
        yield from unused(sorting.recipe, "no recovery has a fine fishery's number", settings, minor=True)
    elif not rules.fine_fisheries_confirmed:
        yield warning(
            "The fine fisheries were named by their numbers of 2023, and an older database numbers them differently. "
            f"Check the names and confirm them: {listing((cas_fishery(*code).name for code in fine), 4)}.",
            "rules.fine_fisheries_confirmed",
        )

"""What the user of an import should know of its estimates and its result."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from chinook_engine.formats.long_table import OLDEST
from chinook_engine.formats.mdl import whole_fish
from chinook_engine.running.caveats import LOW_ESCAPEMENT, NO_ESCAPEMENT
from chinook_engine.running.checks import unmatched, unused
from chinook_engine.tools.recoveries.cfiles import LAST_AGE, tag_groups
from chinook_engine.tools.recoveries.recipe import YOUNGEST, Estimate
from chinook_engine.tools.recoveries.result import FISHERIES, Added, Owner, Result
from chinook_engine.tools.recoveries.sorting import NO_ESTIMATE
from chinook_engine.values.arrays import ROWS
from chinook_engine.values.coded import Coded
from chinook_engine.values.errors import counted, listing
from chinook_engine.values.fisheries import ESCAPEMENT, name_key
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.years import format_years, years_named


def low_escapement(result: Result) -> Iterator[Message]:
    """Of tags in escapement with no estimate, unless the user has given one for those fish."""
    sorting = result.sorting
    rows = sorting.met(NO_ESTIMATE) & sorting.target.array(lambda target: target == ESCAPEMENT)
    if not rows.any():
        return
    given = {(each.owner, each.age) for each in result.added if each.fishery == ESCAPEMENT}
    ages = Coded(range(OLDEST + 1), sorting.age[rows])
    cells = Coded.zipped(sorting.choice.only(rows).map(result.owner), ages)
    is_unfilled = cells.array(lambda cell: not given & {cell, (cell[0]._replace(code=""), cell[1])})
    if tags := int(sorting.pool.unestimated_tags[rows][is_unfilled].sum()):
        stocks = sorted({owner.stock for owner, _ in cells.only(is_unfilled).values})
        yield warning(
            f"{LOW_ESCAPEMENT} for {', '.join(stocks)}, and every exploitation rate too high: "
            f"{counted(tags, 'tag')} in escapement "
            f"{'has' if tags == 1 else 'have'} no estimate. Add your own for those broods and ages (--estimates).",
            "estimates.rows",
        )


def _estimate_in_words(row: Estimate) -> str:
    parts = (row.stock, row.tag_code, row.brood, row.age and f"age {row.age}", row.fishery)
    return " ".join(str(part) for part in parts if part) or "a blank row"


def _whose(owner: Owner) -> str:
    return f"{owner.stock} {owner.brood} {owner.code}".strip()


def _cell(added: Added) -> str:
    return f"{_whose(added.owner)} age {added.age} {added.fishery}"


def of_estimates(result: Result) -> Iterator[Message]:
    sorting, pool = result.sorting, result.sorting.pool
    if pool.no_estimate.any():
        text = f"The files have {counted(int(pool.unestimated_tags.sum()), 'tag')} with no estimate."
        if tags := int(pool.unestimated_tags[sorting.met(NO_ESTIMATE)].sum()):
            text += f" Such a tag adds no fish, and {tags:,} would otherwise be used. See no-estimate.csv."
            yield warning(text, "estimates.rows")
        else:
            yield note(f"{text} None would otherwise be used.", "estimates.rows")
    added = result.added
    others = set(sorting.choosing.named_stocks) - {owner.stock for owner in result.owners}
    if spare := sorted(others & {name_key(row.stock or "") for row in result.idle}):
        yield note(f"Not used, as those stocks are not chosen: the estimates for {listing(spare)}.", "estimates.rows")
    idle = [row for row in result.idle if name_key(row.stock or "") not in others]
    for rows_of, why in ((result.unfinished, "the row is not filled in"), (idle, "it is for no code in use")):
        yield from unmatched("the estimate for", map(_estimate_in_words, rows_of), why, "estimates.rows")
    if twice := [cell for cell, times in Counter(map(_cell, added)).items() if times > 1]:
        text = f"Some estimates are for the same fish, and were added together: {listing(twice, 4)}."
        yield warning(text, "estimates.rows")
    if not (both := [each for each in added if each.already]):
        why = "no estimate is for fish that the files have"
        yield from unused(sorting.recipe, why, {"estimates.overlap": "replacing"}, minor=True)
    elif result.settings.overlap == "add":
        text = f"Your estimates were added to fish that the files already have: {listing(map(_cell, both), 4)}."
        yield warning(f"{text} If they are the same fish, let the estimates replace them.", "estimates.overlap")
    loose = sorted({each.owner for each in added} - result.owners.keys())
    if shared := [_whose(owner) for owner in loose if result.covered(owner)]:
        yield warning(
            f"Your estimates for {listing(shared)} belong to no one tag code. A later step that chooses or weights "
            "tag codes will not share them out: give each its code.",
            "estimates.rows",
        )
    if lone := [_whose(owner) for owner in loose if not result.covered(owner)]:
        text = f"Your estimates are all that is written where there is no tag code or recovery in use: {listing(lone)}."
        yield warning(f"{text} Check the brood.", "estimates.rows")


def _broods_in_words(broods: Iterable[tuple[str, int]]) -> str:
    by_stock = defaultdict(list)
    for stock, brood in sorted(broods):
        by_stock[stock].append(brood)
    return listing(f"{stock} {years_named('brood', own)}" for stock, own in by_stock.items())


def of_result(result: Result) -> Iterator[Message]:
    sorting, (owner, _, fishery, fish) = result.sorting, result.columns
    broods = {each[:2] for each in owner.only(np.arange(len(fish))).values}
    escaped = {each[:2] for each in owner.only((fishery == FISHERIES.index(ESCAPEMENT)) & (fish > 0)).values}
    years = set(sorting.pool["run_year"].values) - {None}
    cut = {brood for _, brood in broods if years and not years >= {brood + YOUNGEST + row for row in range(ROWS)}}
    if none := sorted({stock for stock, _ in broods} - {stock for stock, _ in escaped}):
        yield warning(
            f"{NO_ESCAPEMENT} {listing(none, 20)}, so these recoveries alone cannot make an MDL or HRJ file. "
            "Add it as estimates, or name the home if RMIS has it.",
            "estimates.table",
        )
    if bare := [(stock, brood) for stock, brood in broods - escaped if stock not in none and brood not in cut]:
        text = f"{NO_ESCAPEMENT} {_broods_in_words(bare)}, so exploitation rates there would be too high."
        yield warning(f"{text} Add it as estimates, or leave those out.", "estimates.table")
    if empty := {each[:2] for each in result.owners} - broods:
        yield note(f"Not in the result, for having no recovery to use: {_broods_in_words(empty)}.", "codes.broods")
    if early := [(stock, brood) for stock, brood in broods if years and brood + YOUNGEST + 1 < min(years)]:
        yield warning(
            f"The files start in {min(years)}, and so lack ages 2 and 3 of {_broods_in_words(early)}. Later steps "
            "would count those ages as not caught. Leave the broods out, or add the earlier years.",
            "codes.broods",
        )
    if cut:
        yield note(
            f"The files' run years are {format_years(years)}, which do not span ages 2 to 5 of "
            f"{years_named('brood', cut)}. An MDL file needs whole broods.",
            "codes.broods",
        )
    if sorting.recipe.cfiles:
        counts = [group.counts for _, group in tag_groups(result.rows)]
        rounded, exact = sum(whole_fish(each).sum() for each in counts), sum(each.sum() for each in counts)
        text = f"C-files hold whole fish: {rounded:,.0f} for these {exact:,.2f}."
        if joined := sum(row.recoveries for row in result.rows if row.age > LAST_AGE):
            text += f" {joined:,.2f} older fish joined age {LAST_AGE}."
        yield note(text, "cfiles")

"""HRJ files, checked by doing their exploitation rate analysis again."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from chinook_engine.data.fisheries import ERA_NAMES, names_for
from chinook_engine.data.regulations import FIRST_ERA_YEAR, LAST_ERA_YEAR
from chinook_engine.formats.hrj import hrj_name
from chinook_engine.running.job import Job
from chinook_engine.tools.audit.inventory import Item
from chinook_engine.tools.audit.words import RESTORE, broods_in_words, plural
from chinook_engine.tools.era.front import Redo
from chinook_engine.values.arrays import Array, ratio
from chinook_engine.values.errors import InputError, counted, listing
from chinook_engine.values.findings import Finding
from chinook_engine.values.hrj import Hrj
from chinook_engine.values.regulations import RECOVERED
from chinook_engine.values.views import Table, View, bars
from chinook_engine.values.years import format_years

FAR_IN_A_FILE, FAR_IN_A_BROOD, FEW_DEATHS = 0.15, 0.5, 50
"""Shares of the incidental deaths, beyond rounding. The CTC's B1 files of 2018 stay under 0.05 and 0.3."""
_MOST_CELLS = 200


def _cells(redo: Redo, wrong: Array, **values: Array) -> list[View]:
    """The `wrong` cells of a `[brood, age row, fishery]` grid."""
    stock, names = redo.stock, names_for(redo.hrj.fishery_count, ERA_NAMES)
    rows = (
        (stock.broods[b], stock.first_age + row, names[f], *(each[b, row, f] for each in values.values()))
        for b, row, f in np.argwhere(wrong)[:_MOST_CELLS]
    )
    headings = (name.replace("_", " ").capitalize() for name in values)
    return [
        Table.of(
            "Cells" if wrong.sum() <= _MOST_CELLS else f"First {_MOST_CELLS} cells",
            ["Brood", "Age", "Fishery", *headings],
            rows,
        )
    ]


def _problems(item: Item[Hrj], redo: Redo) -> Iterator[Finding]:
    stock, total = redo.stock, redo.cohorts.mortality
    if (below := total < stock.fish.catch).any():
        title = (
            f"{item.name}: total mortality is less than landed catch in "
            f"{broods_in_words(stock.broods[below.any(axis=(1, 2))])}"
        )
        views = _cells(redo, below, landed_catch=stock.fish.catch, total_mortality=total)
        yield Finding("problem", "negative", title, file=item.name, cells=int(below.sum()), views=views, advice=RESTORE)
    if (wrong := redo.wrong_aeq).any():
        title = (
            f"{item.name}: the AEQ values of {broods_in_words(stock.broods[wrong.any(axis=(0, 2, 3))])} do not "
            "follow from its cohorts"
        )
        detail = (
            "They differ by more than rounding from the nominal values times the AEQ that the file's maturation gives."
        )
        theirs, ours = redo.aeq_in_file, redo.aeq
        views = _cells(
            redo,
            wrong[0] | wrong[1],
            catch_in_file=theirs[0],
            catch_expected=ours[0],
            total_in_file=theirs[1],
            total_expected=ours[1],
        )
        yield Finding("problem", "aeq", title, detail, item.name, cells=int(wrong.sum()), views=views, advice=RESTORE)


def _pairs(items: Sequence[Item[Hrj]]) -> Iterator[Finding]:
    """A stock's two files are made from the same catch and escapement."""
    named: dict[tuple[Path, str, str], Item[Hrj]] = {
        (item.path.parent, *name): item for item in items if (name := hrj_name(item.path))
    }
    for (folder, stock, letter), item in named.items():
        if letter == "C" and (other := named.get((folder, stock, "B"))):
            one, two = item.content, other.content
            broods, i, j = np.intersect1d(one.broods, two.broods, return_indices=True)
            if one.fishery_count == two.fishery_count:
                same = (one.quantity("catch")[i] == two.quantity("catch")[j]).all(axis=(1, 2))
                broods = broods[same & (one.escapement[i] == two.escapement[j]).all(axis=1)]
            else:
                broods = broods[:0]
            if (
                odd := np.setdiff1d(np.union1d(one.broods[one.has_recoveries], two.broods[two.has_recoveries]), broods)
            ).size:
                title = (
                    f"{item.name}: the catch or escapement of {broods_in_words(odd)} is not that of {other.path.name}"
                )
                advice = "The two files are of different runs, or one was edited. Make both again."
                yield Finding("problem", "pair", title, file=item.name, stocks=[stock], advice=advice)


def _incidental(redos: dict[str, Redo]) -> Iterator[Finding]:
    """By-brood files only: by calendar year the result depends on releases, which HRJ files do not hold."""
    rows = []
    for name, redo in redos.items():
        theirs = redo.incidental_in_file[redo.comparable]
        try:
            ours = redo.incidental()[redo.comparable]
        except InputError as error:
            yield Finding("hint", "incidental", f"{name} cannot be analysed again", error.problem, name)
            continue
        beyond = np.maximum(np.abs(ours - theirs) - 1, 0).sum(axis=(1, 2))
        deaths = np.maximum(theirs, 0).sum(axis=(1, 2))
        share = float(ratio(beyond.sum(), deaths.sum() + FEW_DEATHS))
        broods = redo.stock.broods[redo.comparable][beyond > FAR_IN_A_BROOD * (deaths + FEW_DEATHS)]
        is_far = bool(share > FAR_IN_A_FILE or broods.size)
        rows.append((name, deaths.sum(), round(100 * share, 2), format_years(broods), is_far))
    if not rows:
        return
    columns = ["File", "Incidental deaths", "Difference beyond rounding (%)", "Broods far out", "Far out"]
    table = Table.of("Incidental mortality", columns, rows)
    chart = bars(table.title, "", columns[2], table.column("File"), {columns[2]: np.array(table.column(columns[2]))})
    detail = (
        f"It was worked out again from landed catch and escapement alone, under the shipped regulations ({RECOVERED}). "
        "C1 files are not compared: they depend on releases, which HRJ files do not hold."
    )
    if far := [row[0] for row in rows if row[-1]]:
        title = f"The incidental mortality of {listing(far)} is not what the shipped regulations give"
        advice = (
            "If the files were made under other regulations, Recover regulations finds them. "
            "Otherwise look at the broods."
        )
        yield Finding("hint", "incidental", title, detail, views=[chart, table], advice=advice)
    else:
        title = (
            f"The incidental mortality of {counted(len(rows), 'B1 file')} is close to what the shipped regulations give"
        )
        yield Finding("note", "incidental", title, detail, views=[chart, table])


def _habits(redos: dict[str, Redo]) -> Iterator[Finding]:
    def table(broods: dict[str, Array]) -> list[View]:
        return [Table.of("Broods", ["File", "Broods"], ((name, format_years(own)) for name, own in broods.items()))]

    if other := {name: r.stock.broods[r.other_survivors] for name, r in redos.items() if r.other_survivors.any()}:
        title = f"The incomplete broods of {listing(other)} do not follow from an average of the complete ones"
        detail = "No count of broods gives the maturation rates that their cohorts imply, so their AEQ was not checked."
        yield Finding("hint", "survivors", title, detail, views=table(other))
    faults = {name: redo.with_faults for name, redo in redos.items()}
    effects = (
        "a missing brood counts as 0 in the averages, which raises incomplete cohorts",
        "a last age with no terminal run has an AEQ of 0, which lowers AEQ mortality",
    )
    for number, effect in enumerate(effects):
        if touched := {name: broods[number] for name, broods in faults.items() if broods[number].size}:
            title = f"In {counted(len(touched), 'HRJ file')}, as in the legacy program, {effect}"
            advice = "To make the files without it, untick the fault in Exploitation Rate Analysis (--correct)."
            yield Finding("note", "legacy-fault", title, f"{listing(touched)}.", views=table(touched), advice=advice)


def _passed_over(unusable: Sequence[Item[Hrj]], uncompared: Sequence[str]) -> Iterator[Finding]:
    for item in unusable:
        why = (
            "It has five ages, and the analysis four." if item.content.has_recoveries.any() else "It has no recoveries."
        )
        yield Finding(
            "note", "not-checked", f"The AEQ and incidental mortality of {item.name} were not checked", why, item.name
        )
    if uncompared:
        title = f"The incidental mortality of {listing(uncompared)} was not checked"
        why = f"The shipped regulations are for the 79 fisheries, in {FIRST_ERA_YEAR}-{LAST_ERA_YEAR}."
        yield Finding("note", "not-checked", title, why)


def era_checks(items: Sequence[Item[Hrj]], job: Job) -> Iterator[Finding]:
    yield from _pairs(items)
    usable = [item for item in items if item.content.has_recoveries.any() and item.content.own_survivors is None]
    redos, sound = {}, []
    for done, item in enumerate(usable):
        job.progress(done, len(usable), f"Analysing {item.path.name}")
        redos[item.name] = Redo(item.content, job)
        problems = list(_problems(item, redos[item.name]))
        sound += [item.name] * (not problems)
        yield from problems
    if sound:
        title = (
            f"The AEQ values of {counted(len(sound), 'HRJ file')} follow from {plural(len(sound), 'its', 'their')} "
            "nominal values and cohorts"
        )
        yield Finding("note", "aeq", title, f"{listing(sound)}.")
    yield from _habits(redos)
    by_brood = [item.name for item in usable if (hrj_name(item.path) or "  ")[1] == "B"]
    compared = {name: redos[name] for name in by_brood if redos[name].comparable.any()}
    yield from _incidental(compared)
    yield from _passed_over(
        [item for item in items if item not in usable], [name for name in by_brood if name not in compared]
    )

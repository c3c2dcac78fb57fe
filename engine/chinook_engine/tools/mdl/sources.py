"""Step 1: read recoveries from any of the four sources, and choose among them."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path

import numpy as np

from chinook_engine.data.fisheries import standard_names
from chinook_engine.formats.cds import code_key, read_cds
from chinook_engine.formats.hrj import hrj_name, read_hrj
from chinook_engine.formats.long_table import read_long_table
from chinook_engine.formats.mdl import read_cfile, read_mdl
from chinook_engine.formats.text import exists, extension, files_in, is_folder
from chinook_engine.loading.folders import Folder
from chinook_engine.loading.hrj_fisheries import fishery_list
from chinook_engine.loading.pseudo_marks import mark_of
from chinook_engine.running.job import Job
from chinook_engine.running.provenance import written_as
from chinook_engine.tools.mdl.recipe import MdlRecipe, Source
from chinook_engine.values.arrays import BASE_YEARS, ROWS
from chinook_engine.values.errors import InputError, NotChosen, Offer, agreeing, chosen, listing, named
from chinook_engine.values.fisheries import name_key
from chinook_engine.values.messages import note
from chinook_engine.values.recoveries import Recoveries, TagGroup
from chinook_engine.values.years import format_years, years_named

FALL, YEARLING = 2, 3
"""The age in the first row."""


def cfile_stocks(folder: Path) -> list[str]:
    """The extensions of the files that look like C-files."""
    codes = {extension(path) for path in files_in(folder) if path.name.upper().startswith("C")}
    return sorted(codes - {"", "CSV", "XLSX", "TXT", "CDS", "MDL", "HRJ", "OUT", "TOML"})


def guess_stock(source: Source) -> str:
    """The stock code that the chosen files suggest, or an empty text."""
    if source.kind == "hrj" and source.hrj and (name := hrj_name(source.hrj)):
        return name[0]
    if source.kind == "cfiles" and source.folder and is_folder(source.folder):
        likely = cfile_stocks(source.folder)
        return likely[0] if len(likely) == 1 else ""
    return ""


def with_own_hrj(recipe: MdlRecipe) -> MdlRecipe:
    """The recipe with its stock's HRJ file, if that lies beside the other stock's file that it names."""
    source, stock = recipe.source, name_key(recipe.stock)
    if source.kind == "hrj" and source.hrj and (name := hrj_name(source.hrj)) and name[0] != stock:
        with suppress(InputError):
            for path in files_in(source.hrj.parent, "HRJ"):
                if hrj_name(path) == (stock, name[1]):
                    return replace(recipe, source=replace(source, hrj=path))
    return recipe


def available(recipe: MdlRecipe, job: Job) -> Recoveries:
    source = recipe.source
    if source.kind == "cfiles":
        folder = chosen(source.folder, "the folder of C-files")
        stock = chosen(recipe.stock.strip(), "the stock: its code is the C-files' extension")
        return cfile_recoveries(Folder(folder, stock, source.skip, "source.skip"), stock, source.first_age, job)
    if source.kind == "hrj":
        return _hrj(chosen(source.hrj, "an HRJ file"), recipe, job)
    if source.kind == "table":
        table = chosen(source.table, "a table of recoveries")
        return job.read(table.path, read_long_table, table, recipe.subject)
    return _mdl_files(chosen(source.mdl_files, "the MDL files to combine"), job)


def cfile_recoveries(files: Folder, stock: str, first_age: int | None, job: Job) -> Recoveries:
    if not (paths := files.paths):
        found = listing(sorted({extension(path) for path in files_in(files.path)})) or "none"
        raise InputError(
            f"No file has the extension .{stock}. The extensions here: {found}. Check the stock code.", files.path
        )
    with files.reading(paths[0]):
        first = job.read(paths[0], read_cfile)
    seen: dict[str, Path] = {}
    groups = []
    for done, path in enumerate(paths):
        job.progress(done, len(paths), f"Reading {path.name}")
        with files.reading(path):
            cfile = job.read(path, read_cfile)
            if (other := seen.setdefault(code_key(cfile.group.code), path)) is not path:
                raise InputError(
                    f"Tag code {cfile.group.code} is also in {other.name}. Remove one of the files.", path, 1
                )
            if cfile.fisheries != first.fisheries:
                _same_fisheries(cfile.fisheries, cfile.name_lines, path, first.fisheries, paths[0])
        code = code_key(cfile.group.code) if cfile.group.code.isdigit() else cfile.group.code
        as_read = code == cfile.group.code and not first_age
        groups.append(
            cfile.group if as_read else replace(cfile.group, code=code, first_age=first_age or cfile.group.first_age)
        )
    return Recoveries(
        first.fisheries, tuple(sorted(groups, key=lambda group: (group.brood, group.code))), tuple(files.checks())
    )


def _same_fisheries(
    names: tuple[str, ...], lines: tuple[int, ...], path: Path, expected: tuple[str, ...], other: Path
) -> None:
    for i, (name, wanted) in enumerate(zip_longest(names, expected, fillvalue="(none)")):
        if name_key(name) != name_key(wanted):
            problem = f"Fishery {i + 1} is {name!r}, but in {other.name} it is {wanted!r}."
            raise InputError(f"{problem} Use files with one fishery list.", path, lines[min(i, len(lines) - 1)])


def _hrj(path: Path, recipe: MdlRecipe, job: Job) -> Recoveries:
    if not exists(path) and is_folder(path.parent):
        problem = "There is no such file. Check the name, or choose the HRJ file of the stock's indicator."
        raise InputError(problem, path)
    hrj = job.read(path, read_hrj, {"fall": FALL, "yearling": YEARLING}.get(recipe.source.life_history or ""))
    names = tuple(row.name for row in fishery_list(hrj.fishery_count, recipe.source.fishery_list, job, path))
    counts = np.concatenate([hrj.quantity("catch"), hrj.escapement[..., None]], axis=-1)
    groups = tuple(
        TagGroup(
            str(brood),
            int(brood),
            hrj.first_age,
            counts[b],
            last_age_seen=None if hrj.complete[b] else hrj.first_age + int(seen) - 1,
        )
        for b, (brood, seen) in enumerate(zip(hrj.broods, hrj.rows_seen, strict=True))
        if seen
    )
    mark = mark_of(written_as(path, job))
    return Recoveries(names, groups, (mark.warning("source.hrj"),) if mark else ())


def _mdl_files(paths: tuple[Path, ...], job: Job) -> Recoveries:
    groups, notes = [], []
    expected: tuple[str, ...] = ()
    for number, path in enumerate(paths, 1):
        if path.resolve() in (other.resolve() for other in paths[: number - 1]):
            raise InputError("The file is listed twice. Remove one.", path)
        mdl = job.read(path, read_mdl)
        names, renamed = standard_names(mdl.fisheries)
        expected = expected or names
        _same_fisheries(names, tuple(range(7, 7 + len(names))), path, expected, paths[0])
        if renamed:
            notes.append(
                note(f"{path.name} has older fishery names, read by position: {listing(renamed)}.", "source.mdl_files")
            )
        groups.append(TagGroup(f"{number}: {path.name}", number, FALL, mdl.counts, mdl.tagged, mdl.released))
    return Recoveries(expected, tuple(groups), tuple(notes))


def is_base_brood(brood: int, first_row_age: int) -> bool:
    """Whether the brood's second or third row, which bear most of the catch, was fished in the base period."""
    return any(brood + first_row_age + row in BASE_YEARS for row in (1, 2))


def select(recoveries: Recoveries, source: Source, job: Job) -> tuple[TagGroup, ...]:
    """The groups that pass every filter. It may be none."""
    groups = recoveries.groups
    if source.kind == "mdl":
        return groups
    if source.kind == "hrj" and source.broods is None:
        return tuple(group for group in groups if is_base_brood(group.brood or 0, group.first_age))
    if source.broods is not None:
        if missing := set(source.broods) - {group.brood for group in groups}:
            present = format_years(group.brood for group in groups if group.brood)
            raise InputError(
                f"There are no recoveries for {years_named('brood', missing)}. The broods at hand are {present}."
            )
        groups = tuple(group for group in groups if group.brood in source.broods)
    if source.kind == "hrj":
        return groups
    known = tuple(group.code for group in recoveries.groups)
    for codes in (job.read(source.cds, read_cds, known) if source.cds else None, source.tag_codes):
        if codes is not None:
            wanted = Counter(map(code_key, codes))
            if twice := [code for code, times in wanted.items() if times > 1]:
                raise InputError(f"The recipe lists tag code {listing(twice)} twice. Remove one.")
            if unknown := wanted.keys() - set(map(code_key, known)):
                raise InputError(
                    f"There are no recoveries for tag code {listing(sorted(unknown))}. Choose the codes again."
                )
            groups = tuple(group for group in groups if code_key(group.code) in wanted)
    return groups


def check_selection(groups: tuple[TagGroup, ...], source: Source) -> None:
    if not groups and source.kind == "hrj" and source.broods is None:
        raise NotChosen(
            "Choose broods to adjust out of base: the file has none that was fished in 1979-82.",
            setting="source.broods",
        )
    if not groups:
        raise NotChosen("Choose at least one brood or tag code.")
    if undated := [group.code for group in groups if group.brood is None]:
        raise InputError(
            f"There is no brood year for {named('tag code', 'tag codes', undated)}. Add a brood column.", source.table
        )
    if not source.allow_incomplete and (young := [group.code for group in groups if group.last_age_seen]):
        raise InputError(
            f"{named('Brood', 'Broods', young)} {agreeing(young, 'is', 'are')} incomplete: "
            f"the older fish have not returned. Leave {agreeing(young, 'it', 'them')} out, or allow incomplete broods.",
            rows=zip(young),
            offer=Offer("Allow incomplete broods", "source.allow_incomplete", True),
        )


def first_row_age(groups: tuple[TagGroup, ...], source: Source) -> int:
    """Fall or yearling: as the user says, or else as the ages in the files show."""
    if source.kind == "mdl":
        return FALL  # an MDL file's rows are taken as they stand
    if source.life_history:
        return YEARLING if source.life_history == "yearling" else FALL
    starts = {group.first_age if len(group.counts) == ROWS else None for group in groups}
    if starts in ({FALL}, {YEARLING}):
        return YEARLING if YEARLING in starts else FALL
    ages = {group.first_age + int(row) for group in groups for row in np.flatnonzero(group.counts.any(axis=1))}
    if source.kind == "table" and FALL in ages and max(ages) < FALL + ROWS:
        return FALL
    raise NotChosen(
        "Choose the life history (--life-history): these ages could be a fall stock's 2-5 or a yearling stock's 3-6."
    )

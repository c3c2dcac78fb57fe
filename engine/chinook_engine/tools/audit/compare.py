"""Compare two files, or two folders, of one kind."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import ClassVar

import numpy as np

from chinook_engine.formats.recipe import flattened, relative_text, to_plain
from chinook_engine.formats.recognise import recognise
from chinook_engine.formats.stk import read_stk
from chinook_engine.formats.text import files_in, is_folder, load
from chinook_engine.running.checks import unused
from chinook_engine.running.recipes import read_recipe
from chinook_engine.tools.audit import grids
from chinook_engine.tools.audit.inventory import OTHER, UNREADABLE, Item, kind_in_words, take_inventory
from chinook_engine.tools.audit.pairing import Pair, paired
from chinook_engine.tools.audit.reporting import FindingsWorkflow, short_name, unused_flags
from chinook_engine.tools.audit.single import unreadable
from chinook_engine.tools.audit.verdicts import comparison_verdict
from chinook_engine.tools.audit.words import plural
from chinook_engine.tools.model.front import recipe_from_opt
from chinook_engine.values.arrays import extreme, ratio
from chinook_engine.values.errors import InputError, chosen, counted, listing
from chinook_engine.values.fields import amount
from chinook_engine.values.findings import Finding
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.views import Cell, HeatMap, Table, View, show_cell

KINDS = (*grids.KINDS, "recipe", "out", "opt")
MOST_CELLS = 2000
UNIT = "(second − first) / the larger"


@dataclass(frozen=True)
class CompareRecipe:
    tool: ClassVar[str] = "compare"
    READS_SUBFOLDERS: ClassVar = True

    name: str = "comparison"
    first: Path | None = None
    second: Path | None = None
    tolerance: float = amount(1e-6)
    absolute_tolerance: float = amount(0.0)
    unused_flags: tuple[str, ...] = ()
    """Given on the command line to no purpose. They are kept so that a replay gives the same warnings."""


def are_comparable(first: Path, second: Path) -> bool:
    """False when the second is rather an input of the first, as an SPFI file is of an FPA file."""
    kinds = ["folder" if is_folder(path) else recognise(load(path)) for path in (first, second)]
    return kinds[0] == kinds[1] or not (
        kinds[0] in ("stk", "fpa", "spfi") and kinds[1] in ("folder", "mdl", "spfi", "stk", "cat")
    )


class CompareWorkflow(FindingsWorkflow[CompareRecipe]):
    recipe_type = CompareRecipe

    @cached_property
    def sides(self) -> list[list[Item[object]]]:
        paths = (
            chosen(self.recipe.first, "the first file or folder", "first"),
            chosen(self.recipe.second, "the second file or folder", "second"),
        )
        return [take_inventory([path], self.job) for path in paths]

    @cached_property
    def items(self) -> list[Item[object]]:
        for item in (item for side in self.sides for item in side):
            self._stocks_beside(item)
        return [
            Item(i.path, f"{side}: {i.name}", i.kind, i.content)
            for side, items in zip(("first", "second"), self.sides, strict=True)
            for i in items
        ]

    def _stocks_beside(self, item: Item[object]) -> Sequence[str]:
        stks = files_in(item.path.parent, "STK") if item.kind == "fpa" else []
        with contextlib.suppress(InputError):  # an STK that cannot be read leaves the blocks numbered
            return self.job.read(stks[0], read_stk).stocks if len(stks) == 1 else ()
        return ()

    @property
    def subject(self) -> dict[str, str]:
        return {"First": short_name(self.recipe.first), "Second": short_name(self.recipe.second)}

    @cached_property
    def pairs(self) -> dict[str, Pair]:
        if all(path and not is_folder(path) for path in (self.recipe.first, self.recipe.second)):
            (first,), (second,) = self.sides
            if first.kind not in KINDS or (
                first.kind != second.kind and {first.kind, second.kind} != {"recipe", "out"}
            ):
                raise InputError(
                    f"{first.name} is {kind_in_words(first.kind)} and {second.name} is {kind_in_words(second.kind)}. "
                    f"Choose two of one of these kinds: {listing(map(kind_in_words, KINDS), len(KINDS))}."
                )
            return {second.name: (first, second)}
        if not any(map(all, (pairs := paired(self.sides, KINDS)).values())):
            raise InputError("The two have no files that pair up by kind and name. Choose others.")
        return pairs

    def _compare_recipes(self, key: str, pair: Sequence[Item[object]]) -> Finding:
        plain = []
        for item in pair:
            recipe = self.job.read(item.path, recipe_from_opt if item.kind == "opt" else read_recipe)
            plain.append(
                {
                    "tool": recipe.tool,
                    **dict(flattened(to_plain(recipe, partial(relative_text, folder=item.path.parent)))),
                }
            )
        rows = [
            (name, plain[0].get(name), plain[1].get(name))
            for name in plain[0] | plain[1]
            if plain[0].get(name) != plain[1].get(name)
        ]
        if not rows:
            return Finding("reproduced", "same", f"{key}: the settings are the same", file=key)
        table = Table.of("Settings", ["Setting", "First", "Second"], rows)
        return Finding(
            "difference",
            "differs",
            f"{key}: differences in {counted(len(rows), 'setting')}",
            f"{listing(row[0] for row in rows)}.",
            key,
            cells=len(rows),
            views=[table],
        )

    def _compare_numbers(self, key: str, pair: Sequence[Item[object]]) -> Finding:
        stocks = list(map(self._stocks_beside, pair))
        both = [grids.grid_of(item, names if all(stocks) else ()) for item, names in zip(pair, stocks, strict=True)]
        labels, a, b = grids.align(*both)
        larger = np.fmax(np.abs(a), np.abs(b))
        differs = np.abs(b - a) > self.recipe.absolute_tolerance + self.recipe.tolerance * larger
        lone = np.isnan(a) != np.isnan(b)
        headers = grids.other_headers(*pair)
        if not (differs.any() or lone.any()):
            agree = f"all {np.isfinite(a).sum():,} values agree"
            if headers:
                return Finding("difference", "header", f"{key}: {agree}, but the headers differ", _said(headers), key)
            return Finding("reproduced", "same", f"{key}: {agree}", file=key)
        change = np.where(differs, ratio(b - a, larger), 0)
        worst = extreme(change, axis=-1)
        cells = np.argwhere(differs | lone)
        cells = cells[np.argsort(-np.abs(change[differs | lone]), kind="stable")][:MOST_CELLS].tolist()
        rows = (
            (labels[0][i], labels[1][j], labels[2][k], a[i, j, k], b[i, j, k], b[i, j, k] - a[i, j, k])
            for i, j, k in cells
        )
        views: list[View] = [
            HeatMap(
                "Differences",
                labels[0],
                labels[1],
                np.where(np.isfinite(a + b).any(axis=-1), worst, np.nan),
                UNIT,
                signed=True,
            ),
            Table.of(
                "Cells" if len(cells) < MOST_CELLS else "Largest differences",
                [*grids.AXES.get(pair[0].kind, ("Row", "Column", "Detail")), "First", "Second", "Change"],
                rows,
            ),
        ]
        detail = f"The largest difference is {100 * np.abs(change).max():.3g}% of the larger value. " * bool(
            differs.any()
        )
        for side, mine, other in (("first", both[0], both[1]), ("second", both[1], both[0])):
            if only := [
                name
                for ours, theirs in zip(mine.labels, other.labels, strict=True)
                for name in ours
                if name not in theirs
            ]:
                detail += f"Only the {side} has {listing(only)}. "
        counts = [
            f"{counted(count, 'value')} {plural(count, *verbs)}"
            for count, verbs in (
                (differs.sum(), ("differs", "differ")),
                (lone.sum(), ("is in one file only", "are in one file only")),
            )
            if count
        ]
        title = f"{key}: {', and '.join(counts)}"
        return Finding(
            "difference",
            "differs",
            title,
            (detail + _said(headers)).strip(),
            key,
            cells=int(differs.sum()),
            views=views,
        )

    def examine(self) -> Iterator[Finding]:
        yield from unreadable(self.items)
        found = []
        for done, (key, (first, second)) in enumerate(self.pairs.items()):
            self.job.progress(done, len(self.pairs), f"Comparing {key}")
            if first and second:
                found.append(
                    (self._compare_numbers if first.kind in grids.KINDS else self._compare_recipes)(
                        key, (first, second)
                    )
                )
            else:
                yield Finding(
                    "difference", "unpaired", f"{key} is only in the {'first' if first else 'second'} folder", file=key
                )
        yield from found
        yield from _overview(
            [finding for finding in found if finding.file.startswith(("MDL ", "HRJ ")) and finding.fails]
        )

    @property
    def verdict(self) -> str:
        return comparison_verdict(self.findings, of_folders=len(self.items) > 2)

    def unused(self) -> Iterator[Message]:
        recipe, why = self.recipe, "two files or folders of one kind are only compared"
        yield from unused_flags(recipe.unused_flags, {"--with": why, "--fisheries": why})
        pairs = [(first, second) for first, second in self.pairs.values() if first and second]
        if all(first.path.resolve() == second.path.resolve() for first, second in pairs):
            yield warning("The first and the second are the very same files. Choose another for one.", "second")
        if not any(first.kind in grids.KINDS for first, _ in pairs):
            settings = {"tolerance": "the relative tolerance", "absolute_tolerance": "the absolute tolerance"}
            yield from unused(recipe, "settings are compared exactly", settings)
        elif recipe.tolerance >= 1:
            text = (
                f"With a relative tolerance of {recipe.tolerance:g}, any two values of one sign agree. "
                "For 1%, give 0.01."
            )
            yield warning(text, "tolerance")
        if left := [item.name for item in self.items if item.kind not in (*KINDS, UNREADABLE)]:
            say = note if all(item.kind in (*KINDS, UNREADABLE, OTHER) for item in self.items) else warning
            yield say(f"Not compared, because files of their kind cannot be lined up: {listing(left, 20)}.", "first")

    def trail(self) -> Iterator[str]:
        yield f"{counted(len(self.pairs), 'comparison')}"
        yield f"values agree within {self.recipe.tolerance:g} of the larger, plus {self.recipe.absolute_tolerance:g}"


def _said(headers: dict[str, tuple[Cell, Cell]]) -> str:
    return " ".join(
        f"{name}: {show_cell(first)} in the first, {show_cell(second)} in the second."
        for name, (first, second) in headers.items()
    )


def _overview(findings: list[Finding]) -> Iterator[Finding]:
    """One heat map of files and fisheries, when several stocks' files differ."""
    maps = {finding.file: view for finding in findings for view in finding.views if isinstance(view, HeatMap)}
    if len(maps) > 1:
        columns = list(dict.fromkeys(name for heat in maps.values() for name in heat.columns))
        values = np.zeros((len(maps), len(columns)))
        for row, heat in zip(values, maps.values(), strict=True):
            known = np.nan_to_num(heat.values)
            row[list(map(columns.index, heat.columns))] = extreme(known, axis=0)
        cells = sum(finding.cells for finding in findings)
        yield Finding(
            "difference",
            "overview",
            f"{len(maps)} stocks' files differ, in {counted(cells, 'value')}",
            cells=cells + 1,
            views=[HeatMap("Differences", list(maps), columns, values, UNIT, signed=True)],
        )

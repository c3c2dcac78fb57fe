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
from chinook_engine.tools.audit.inventory import OTHER, UNREADABLE, Item, holding, of_kind, take_inventory
from chinook_engine.tools.audit.naming import mdl_files
from chinook_engine.tools.audit.reporting import FindingsWorkflow, few, short_name, unused_flags
from chinook_engine.tools.audit.single import unreadable
from chinook_engine.tools.model.front import recipe_from_opt
from chinook_engine.values.arrays import extreme, ratio
from chinook_engine.values.errors import InputError, chosen, counted, listing
from chinook_engine.values.fields import amount
from chinook_engine.values.findings import Finding
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.policy import Fpa
from chinook_engine.values.recoveries import Mdl
from chinook_engine.values.views import HeatMap, Table, View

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


def _keys(items: Sequence[Item[object]]) -> dict[str, Item[object]]:
    """What pairs a file with its partner: its stock, its fishery, being the only one of its kind, or its name."""
    keyed = {}
    for kind in KINDS:
        own = of_kind(items, kind)
        names = (
            [file.stock for file in mdl_files(holding(own, Mdl))]
            if kind == "mdl"
            else [
                f"fishery {item.content.fishery}" if isinstance(item.content, Fpa) else item.path.name.upper()
                for item in own
            ]
        )
        if (
            kind in ("stk", "spfi", "opt", "evo", "cei", "cnr", "enh", "idl", "mat", "fp", "model fcs")
            and len(own) == 1
        ):
            names = [""]
        for item, name in zip(own, names, strict=True):
            keyed[f"{kind.upper()} {name if names.count(name) == 1 else item.name}".strip()] = item
    return keyed


class CompareWorkflow(FindingsWorkflow[CompareRecipe]):
    recipe_type = CompareRecipe

    @cached_property
    def sides(self) -> list[list[Item[object]]]:
        paths = (
            chosen(self.recipe.first, "the first file or folder"),
            chosen(self.recipe.second, "the second file or folder"),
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
    def pairs(self) -> dict[str, tuple[Item[object] | None, Item[object] | None]]:
        if all(path and not is_folder(path) for path in (self.recipe.first, self.recipe.second)):
            (first,), (second,) = self.sides
            if first.kind not in KINDS or (
                first.kind != second.kind and {first.kind, second.kind} != {"recipe", "out"}
            ):
                raise InputError(
                    f"{first.name} is {first.kind.upper()} and {second.name} is {second.kind.upper()}. "
                    f"Choose two of one of these kinds: {listing(map(str.upper, KINDS), len(KINDS))}."
                )
            return {second.name: (first, second)}
        ones, others = map(_keys, self.sides)
        if not ones.keys() & others.keys():
            raise InputError("The two have no files that pair up by kind and name. Choose others.")
        return {key: (ones.get(key), others.get(key)) for key in ones | others}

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
        if not (differs.any() or lone.any()):
            return Finding("reproduced", "same", f"{key}: all {np.isfinite(a).sum():,} values agree", file=key)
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
                ["Row", "Column", "Detail", "First", "Second", "Change"],
                rows,
            ),
        ]
        detail = f"The largest is {np.abs(change).max():.3g} of the value. " * bool(differs.any())
        for side, mine, other in (("first", both[0], both[1]), ("second", both[1], both[0])):
            if only := [
                name
                for ours, theirs in zip(mine.labels, other.labels, strict=True)
                for name in ours
                if name not in theirs
            ]:
                detail += f"Only the {side} has {listing(only)}. "
        title = (
            f"{key}: differences in {counted(differs.sum(), 'value')}"
            + f", and {lone.sum():,} are in one file only" * bool(lone.any())
        )
        return Finding("difference", "differs", title, detail.strip(), key, cells=int(differs.sum()), views=views)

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

    def failure(self, files: list[str]) -> str:
        if len(self.pairs) == 1 and len(self.items) == 2:
            return "the two files differ"
        return f"the two folders differ in {few(files)}"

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
            f"{len(maps)} stocks' files differ, in {cells:,} values",
            cells=cells + 1,
            views=[HeatMap("Differences", list(maps), columns, values, UNIT, signed=True)],
        )

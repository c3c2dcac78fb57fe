"""Fishery policy scalars, from an FP file, FPA files, a table and edits; and the catches that adjust terminal ones."""

from pathlib import Path

import numpy as np

from chinook_engine.formats.fpa import HEADER_LINES, read_fpa
from chinook_engine.formats.model.fp import read_fp
from chinook_engine.running.checks import stage
from chinook_engine.tools.model.base_period import error_at
from chinook_engine.tools.model.grid import Axes, Grid
from chinook_engine.tools.model.source import Source
from chinook_engine.values.arrays import ROWS, Array, any_along
from chinook_engine.values.errors import InputError, counted
from chinook_engine.values.messages import note, warning
from chinook_engine.values.model import TerminalCatches
from chinook_engine.values.model_rows import ALL, BY_AGE, ObservedCatch, PolicyScalar
from chinook_engine.values.policy import Fpa
from chinook_engine.values.views import Table


class Scalars:
    def __init__(self, source: Source, needed_until: int) -> None:
        """The second stage sets the scalars after `needed_until`, so a file may end there."""
        self.source, self.recipe, self.job, self.base = source, source.recipe, source.job, source.base
        self._needed_until = needed_until
        self._axes: Axes = {"fishery": self.base.fisheries, "stock": self.base.stocks, "year": source.years}

    def _put(self, grid: Grid, cells: tuple[int | slice, ...], by_age: Array) -> None:
        """`by_age[a, ..., y]` starts in the first year. If it ends early, its last year holds."""
        years = np.minimum(np.arange(len(self.source.years)), by_age.shape[-1] - 1)
        for name, values in zip(BY_AGE, by_age, strict=True):
            grid[name][cells] = values[..., years]

    def _put_fp(self, grid: Grid, path: Path) -> None:
        fp, (fisheries, stocks, _), first = self.job.read(path, read_fp), grid.shape, self.source.years[0]
        last_line, widths = max(fp.widths), set(fp.widths.values())
        is_by_row = len(widths) == 1 or fisheries in widths
        for line, width in fp.widths.items() if is_by_row and max(widths) > 1 else ():
            if width != fisheries and (fisheries in widths or fisheries % width):
                problem = f"Found {counted(width, 'value')}, but the BSE file has {self.base.fisheries.how_many}."
                raise InputError(f"{problem} Use the FP file of this model.", path, line)
        if len(fp.values) % (stocks * fisheries):
            problem = (
                f"The values, {len(fp.values):,} in all, are not whole years of {self.base.stocks.how_many} and "
                f"{self.base.fisheries.how_many}."
            )
            raise InputError(f"{problem} Use a whole copy, made for this BSE file.", path, last_line)
        values = fp.values.reshape(-1, stocks, fisheries).T
        if (last := first + values.shape[-1] - 1) < self._needed_until:
            problem = f"The file ends in {last}, but the model needs it to {self._needed_until}."
            raise InputError(f"{problem} Extend it, or end the model sooner.", path, last_line)
        self._put(grid, (), np.broadcast_to(values, (ROWS, *values.shape)))

    def _put_fpa(self, grid: Grid, path: Path, earlier: dict[int, Path]) -> None:
        fpa, (fisheries, stocks, _), first = self.job.read(path, read_fpa), grid.shape, self.source.years[0]

        def refuse(place: int, problem: str) -> InputError:
            return error_at(self.job, path, place, problem)

        if not 1 <= fpa.fishery <= fisheries:
            raise refuse(0, f"This is for fishery {fpa.fishery}, but the BSE file has {fisheries}. Correct the number.")
        if fpa.fishery in earlier:
            raise refuse(0, f"{earlier[fpa.fishery].name} is for fishery {fpa.fishery} too. Keep one.")
        earlier[fpa.fishery] = path
        if fpa.years[0] > first:
            raise refuse(1, f"The years start in {fpa.years[0]}, but the model starts in {first}. Extend the file.")
        if fpa.years[-1] < self._needed_until:
            problem = f"The years end in {fpa.years[-1]}, but the model needs them to {self._needed_until}."
            raise refuse(2, f"{problem} Extend the file, or end the model sooner.")
        for number, (block, values) in enumerate(fpa.blocks.items()):
            if block > stocks or values.min() < 0:
                problem = (
                    f"the BSE file has {self.base.stocks.how_many}" if block > stocks else "it has a scalar below 0"
                )
                raise refuse(HEADER_LINES + number * ROWS, f"Block {block} cannot be used: {problem}. Correct it.")
            self._put(grid, (fpa.fishery - 1, block - 1 if block else slice(None)), values[:, first - fpa.years[0] :])
        self._say_whose(grid, path, fpa)

    def _say_whose(self, grid: Grid, path: Path, fpa: Fpa) -> None:
        """The number decides, but it means another fishery in another model. The title often starts with the name."""
        fisheries, title = self.base.fisheries, fpa.title.partition(":")[0].strip()
        name = fisheries[fpa.fishery - 1]
        grid.trail.append(f"  {path.name}: {name}")
        if not title.isdigit() and (titled := fisheries.get(title)) is not None and fisheries[titled] != name:
            text = f"{path.name} is titled {fisheries[titled]}, but its number, {fpa.fishery}, is that of {name}"
            grid.messages.append(warning(f"{text}, which takes its scalars. Is it for this model?", "policy.fpa"))
        if self.recipe.policy.file:
            grid.messages.append(note(f"{path.name} replaces the FP file's scalars of {name}.", "policy.fpa"))

    @stage("policy.edits")
    def grid(self) -> Grid:
        choice, earlier = self.recipe.policy, dict[int, Path]()
        grid = Grid("FP", PolicyScalar, self._axes, **dict.fromkeys(BY_AGE, 1))
        if choice.file:
            self._put_fp(grid, choice.file)
        for path in choice.fpa:
            self._put_fpa(grid, path, earlier)
        return grid.overlay(self.job, choice.table, choice.edits, "policy.")

    @property
    def fp(self) -> Array:
        """[y, s, a, f]"""
        return np.ascontiguousarray(self.grid.stacked(BY_AGE).transpose(2, 1, 3, 0))

    def table(self) -> Table:
        """A year in which all of a fishery's stocks have the same scalars takes one row."""
        grid, is_caught = self.grid, any_along(self.base.rates, 1).T[..., None]
        values, one_caught = grid.stacked(BY_AGE), is_caught.argmax(axis=1, keepdims=True)
        alike: Array = np.asarray(
            ((values == np.take_along_axis(values, one_caught[..., None], 1)).all(axis=-1) | ~is_caught).all(axis=1)
        )
        shown = is_caught & (~alike[:, None] | (np.arange(len(self.base.stocks))[:, None] == one_caught))
        fisheries, _, years = np.nonzero(shown)
        rows = zip(grid.rows(shown), alike[fisheries, years].tolist(), strict=True)
        return grid.table_of((row[0], ALL, *row[2:]) if is_all else row for row, is_all in rows)

    @stage("terminal_catch.edits")
    def terminal_grid(self) -> Grid | None:
        choice = self.recipe.terminal_catch
        if not choice.table and not choice.edits:
            return None
        grid = Grid("Terminal catch", ObservedCatch, self._axes)
        return grid.overlay(self.job, choice.table, choice.edits, "terminal_catch.")

    @stage("terminal_catch.edits")
    def terminal_catches(self) -> TerminalCatches | None:
        if not self.terminal_grid or not (given := ~np.isnan(self.terminal_grid["catch"])).any():
            return None
        is_terminal = self.base.rate_grid["terminal"].astype(bool) | self.base.mature_in_nets.any(axis=0)
        for f, s in np.argwhere(given.any(axis=-1) & ~is_terminal.T):
            row = self.base.fisheries[f], self.base.stocks[s]
            problem = f"{row[0]} is not a terminal fishery for {row[1]}. Remove its observed catch."
            table, grid = self.recipe.terminal_catch.table, self.terminal_grid
            place = next((place for each, place in grid.records(self.job, table) if grid.key_of(each)[:2] == row), None)
            raise InputError(problem, table if place else None, place, rows=[row])
        f, s, y = np.nonzero(given)
        return TerminalCatches(y, s, f, self.terminal_grid["catch"][given])

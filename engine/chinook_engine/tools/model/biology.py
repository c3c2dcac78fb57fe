"""The stocks' yearly inputs: maturation, dam survival and enhancement."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from chinook_engine.formats.model.enh import read_enh
from chinook_engine.formats.model.idl import read_idl
from chinook_engine.formats.model.lines import fields_of, leading_numbers
from chinook_engine.formats.model.mat import read_mat, read_msc
from chinook_engine.formats.recipe import path_from
from chinook_engine.formats.tables import Records
from chinook_engine.formats.text import Document, is_file, locate
from chinook_engine.methods.cohort import adult_equivalents
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.checks import stage
from chinook_engine.tools.model.grid import Axes, Grid
from chinook_engine.tools.model.recipe import HatcherySurplus
from chinook_engine.tools.model.source import Source, only, put_counted
from chinook_engine.values.arrays import Array, any_along
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.messages import note, warning
from chinook_engine.values.model import AGES, Production, Surplus
from chinook_engine.values.model_rows import DamYear, EnhancedBrood, MaturationRate
from chinook_engine.values.views import Table

_HATCHERY_FIELDS = ("smolt_survival", "productivity", "broodstock_share")


def _is_mat(document: Document) -> bool:
    return bool(leading_numbers(fields_of(document.lines()[0][1])))


def named_in(path: Path, line: int, name: str) -> Path:
    """A file that a line of another names. It may have come from another folder on another machine."""
    for text in (name, name.replace("\\", "/").rpartition("/")[2]):
        if is_file(found := locate(path_from(text, path.parent))):
            return found
    raise InputError(f"There is no file {name}. Put it beside this one, or correct the name.", path, line)


@contextmanager
def _renewing_aeq(grid: Grid) -> Iterator[None]:
    """A new rate outdates the AEQ given earlier for its age and the younger ones, so those are worked out again."""
    rates, aeq = grid["maturation"].copy(), grid["aeq"].copy()
    yield
    is_new = (grid["maturation"] != rates) & ~np.isnan(rates)
    outdated = np.logical_or.accumulate(is_new[..., ::-1], axis=-1)[..., ::-1]
    grid["aeq"][outdated & (grid["aeq"] == aeq)] = np.nan


class Biology:
    def __init__(self, source: Source) -> None:
        self.source, self.recipe, self.job, self.base = source, source.recipe, source.job, source.base

    def _put_listed(self, grid: Grid, mat: Path, listed: dict[str, int], listed_in: Path) -> None:
        """A MAT file's rates for the stocks that another file lists, each on a line."""
        records, stocks = self.job.read(mat, read_mat), self.base.stocks
        present = {row.stock for row in records.rows}
        for code, line in listed.items():
            if stocks.get(code) is None or code not in present:
                lacking = "The BSE file" if stocks.get(code) is None else mat.name
                raise InputError(f"{lacking} has no stock {code}. Correct it, or remove it.", listed_in, line)
        if others := sorted(present - listed.keys()):
            text = f"{mat.name}: not used, because {listed_in.name} does not ask for them: {listing(others, 20)}."
            grid.messages.append(warning(text, "maturation.file"))
        grid.put(only(records, lambda row: row.stock in listed), mat, "maturation.file")

    def _put_maturation_file(self, grid: Grid) -> None:
        path, fcs, fcs_path = self.recipe.maturation.file, self.source.fcs, self.recipe.runs.file
        if path and self.job.read(path, _is_mat):
            grid.put(self.job.read(path, read_mat), path, "maturation.file")
        elif path:
            msc = self.job.read(path, read_msc)
            self._put_listed(grid, named_in(path, msc.mat_line, msc.mat), msc.stocks, path)
        elif fcs and fcs.mat and fcs_path:
            mat = named_in(fcs_path, fcs.mat_line, fcs.mat)
            self._put_listed(grid, mat, dict.fromkeys(fcs.from_mat, fcs.mat_line), fcs_path)
            grid.trail.append(f"  from the FCS file: {mat.name}")
        if path and fcs and fcs.mat:
            text = f"The FCS file names {fcs.mat}, but maturation comes from {path.name}, which the recipe names."
            grid.messages.append(note(text, "maturation.file"))

    def _put_maturation_table(self, grid: Grid) -> None:
        """SACE gives a yearling stock's real ages, 3 to 6. The model counts every stock's rows as ages 2 to 5."""
        if not (table := self.recipe.maturation.table):
            return
        records = grid.records(self.job, table)
        named = [(grid.key_of(row)[0], row) for row in records.rows]
        yearlings = dict.fromkeys(stock for stock, row in named if row.age > AGES[-1])
        for (stock, row), place in zip(named, records.places, strict=True):
            if stock in yearlings and row.age == AGES[0]:
                problem = f"{stock} has both age 2 and age 6. Give ages 2 to 5, or for a yearling 3 to 6."
                raise InputError(problem, table, place, setting="maturation.table")
        rows = tuple(replace(row, age=row.age - (stock in yearlings)) for stock, row in named)
        grid.put(Records(rows, records.places), table.path, "maturation.table")
        grid.trail.append(f"  table: {file_name(table)}")
        if yearlings:
            text = f"Ages 3 to 6 of {listing(yearlings, 20)} are the model's ages 2 to 5."
            grid.messages.append(note(text, "maturation.table"))

    @stage("maturation.edits")
    def maturation_grid(self) -> Grid:
        """Only what was given."""
        axes: Axes = {"stock": self.base.stocks, "year": self.source.years, "age": range(AGES[0], AGES[-1] + 1)}
        grid = Grid("Maturation", MaturationRate, axes)
        self._put_maturation_file(grid)
        with _renewing_aeq(grid):
            self._put_maturation_table(grid)
        with _renewing_aeq(grid):
            grid.edit(self.recipe.maturation.edits, "maturation.edits")
        return grid

    @cached_property
    def yearly_maturation(self) -> Array:
        """[s, y, a], with the later years filled in. NaN where the STK's rate holds."""
        rates, recent = self.maturation_grid["maturation"].copy(), self.recipe.maturation.recent_years
        for s, a in np.argwhere(~np.isnan(rates).all(axis=1)) if recent else ():
            known = np.flatnonzero(~np.isnan(rates[s, :, a]))
            rates[s, known[-1] + 1 :, a] = rates[s, known[-recent:], a].mean()
        return rates

    def maturation(self, base: Array | None = None) -> Array:
        """[..., y, s, a], over the `base[..., s, a]` rates or else the STK's."""
        yearly = self.yearly_maturation.swapaxes(0, 1)
        return np.where(np.isnan(yearly), (self.base.maturation if base is None else base)[..., None, :, :], yearly)

    @cached_property
    def aeq(self) -> Array:
        """As given; or else the STK's, unless the rates differ from its."""
        rates, stk, given = self.maturation(), self.base.stk, self.maturation_grid["aeq"].swapaxes(0, 1)
        is_own = (rates == np.minimum(stk.maturation, 1)).all(axis=-1, keepdims=True)
        return np.where(np.isnan(given), np.where(is_own, stk.aeq, adult_equivalents(rates)), given)

    def maturation_table(self) -> Table:
        given = self.maturation_grid
        used = {"maturation": self.maturation().swapaxes(0, 1), "aeq": self.aeq.swapaxes(0, 1)}
        shown = Grid(given.title, MaturationRate, given.axes, through=given["through"], **used)
        return shown.table(first=any_along(~np.isnan(given["maturation"]), (1, 2)))

    @stage("dams.edits")
    def dam_grid(self) -> Grid:
        choice = self.recipe.dams
        grid = self.source.by_stock("Dam survival", DamYear, survival=self.base.stock_grid["dam_survival"][:, None])
        if choice.file:
            grid.put(self.job.read(choice.file, read_idl), choice.file, "dams.file")
        return grid.overlay(self.job, choice.table, choice.edits, "dams.")

    @stage("enhancement.edits")
    def enhancement_grid(self) -> Grid:
        choice = self.recipe.enhancement
        grid = self.source.by_stock("Enhancement", EnhancedBrood, "brood", smolts=0)
        if choice.file:
            enh = self.job.read(choice.file, read_enh)
            put_counted(grid, enh.records, choice.file, choice.count, "enhancement")
            if enh.years[-1] < self.source.years[-1] - 2:  # later broods are not yet fished
                text = f"{choice.file.name}, line {enh.years_line}: the broods end in {enh.years[-1]}."
                grid.messages.append(warning(f"{text} Later ones have the base period's smolts.", "enhancement.file"))
        return grid.overlay(self.job, choice.table, choice.edits, "enhancement.")

    @stage("enhancement.surplus.hatchery")
    def surplus(self) -> Surplus | None:
        choice, stocks = self.recipe.enhancement.surplus, self.base.stocks
        is_usual = choice == HatcherySurplus()
        if not choice.most or (is_usual and None in (stocks.get(choice.hatchery), stocks.get(choice.river))):
            return None
        hatchery, river = stocks.find(choice.hatchery), stocks.find(choice.river)
        if not self.base.stock_grid["hatchery"][hatchery] or self.base.stock_grid["hatchery"][river]:
            raise InputError(
                f"Spare spawners go from a hatchery stock to a natural one, which {choice.hatchery} and "
                f"{choice.river} are not. Name other stocks, or set the most spare spawners to 0."
            )
        return Surplus(hatchery, river, choice.most)

    @stage("enhancement.edits")
    def production(self) -> Production:
        grid, stocks = self.enhancement_grid, self.base.stock_grid
        for s, y in np.argwhere((grid["smolts"] != 0) & np.isnan(grid.stacked(_HATCHERY_FIELDS)).any(axis=-1)):
            row = self.base.stocks[s], self.source.years[y]
            raise InputError(
                f"{row[0]} has a change in smolts in {row[1]}. Give its productivity, smolt survival and largest "
                "broodstock share too.",
                rows=[row],
            )
        survival, productivity, share = (np.nan_to_num(grid[name].T.copy()) for name in _HATCHERY_FIELDS)
        return Production(
            stocks["ricker_a"],
            stocks["optimum"],
            stocks["hatchery"].astype(bool),
            stocks["past_optimum"].astype(bool),
            grid["smolts"].T.copy(),
            survival,
            productivity,
            share,
            self.recipe.enhancement.density_dependence,
            self.surplus,
        )

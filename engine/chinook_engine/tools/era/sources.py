"""Where the recoveries come from: HRJ files, tables and C-files, in any mixture."""

from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import numpy as np

from chinook_engine.data.fisheries import CFILE_TO_ERA, ERA_NAMES
from chinook_engine.formats.long_table import read_stock_tables
from chinook_engine.formats.tables import Records, keyed
from chinook_engine.formats.text import extension, files_in
from chinook_engine.loading.folders import Folder
from chinook_engine.loading.hrj_fisheries import fishery_list
from chinook_engine.loading.hrj_sets import HrjSet
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.checks import stage, unmatched, unused
from chinook_engine.running.job import Job
from chinook_engine.tools.era.recipe import HrjRecipe, StockDamSurvival
from chinook_engine.tools.mdl.front import DamSurvival, Mapping, cfile_recoveries, cfile_stocks, resolve_map
from chinook_engine.values.errors import InputError, NotChosen, listing
from chinook_engine.values.fisheries import Assignment, FisheryName, name_key
from chinook_engine.values.hrj import Hrj
from chinook_engine.values.messages import Message
from chinook_engine.values.recoveries import Recoveries
from chinook_engine.values.sources import TableSource


class Batch(NamedTuple):
    """One stock's recoveries from one table or folder of C-files."""

    source: TableSource | Path
    recoveries: Recoveries


class Sources:
    def __init__(self, recipe: HrjRecipe, job: Job) -> None:
        self.recipe, self.job = recipe, job
        self.hrj = HrjSet(recipe.hrj, job) if recipe.hrj.folder else None
        self.wanted = list(dict.fromkeys(map(name_key, recipe.stocks)))

    @stage("tags.tables")
    def _tables(self) -> dict[str, list[Batch]]:
        batches: dict[str, list[Batch]] = {}
        tables = self.recipe.tags.tables
        for number, table in enumerate(tables):
            if table in tables[:number]:
                raise InputError("The table is listed twice. Remove one.", table)
            for stock, recoveries in self.job.read(table.path, read_stock_tables, table).items():
                if not stock and len(self.wanted) != 1:
                    raise InputError("The table names no stock. Add a stock column, or choose one stock.", table)
                batches.setdefault(stock or self.wanted[0], []).append(Batch(table, recoveries))
        return batches

    @stage("tags.cfiles")
    def _cfile_stocks(self) -> list[str]:
        if not (folder := self.recipe.tags.cfiles):
            return []
        extensions = set(map(extension, files_in(folder)))
        if not (stocks := sorted({*cfile_stocks(folder), *extensions.intersection(self.wanted)})):
            raise InputError("The folder has no C-files, named like C631234.URB. Choose another.", folder)
        return stocks

    @cached_property
    def available(self) -> list[str]:
        if not (self.hrj or self.recipe.tags.tables or self.recipe.tags.cfiles):
            raise NotChosen("Choose tables of recoveries, C-files or HRJ files.", setting="tags.tables")
        return sorted({*(self.hrj.stocks if self.hrj else ()), *self._tables, *self._cfile_stocks})

    @stage("stocks")
    def stocks(self) -> list[str]:
        if absent := [stock for stock in self.wanted if stock not in self.available]:
            raise InputError(
                f"There are no recoveries of {listing(absent)}. The stocks at hand are {listing(self.available, 60)}."
            )
        return self.wanted or self.available

    def hrj_of(self, stock: str) -> Hrj | None:
        return self.hrj[stock] if self.hrj and stock in self.hrj.stocks else None

    @cached_property
    def batches(self) -> dict[str, list[Batch]]:
        tags = self.recipe.tags
        batches = {stock: list(self._tables.get(stock, ())) for stock in self.stocks}
        for stock in batches:
            if tags.cfiles and stock in self._cfile_stocks:
                files = Folder(tags.cfiles, stock, tags.skip, "tags.skip")
                batches[stock].append(Batch(tags.cfiles, cfile_recoveries(files, stock, None, self.job)))
        return batches

    @cached_property
    def has_tags(self) -> bool:
        return any(self.batches.values())

    @stage("hrj.fishery_list")
    def fisheries(self) -> tuple[str, ...]:
        """Those of the files to be written."""
        if self.hrj:
            self.hrj.load([stock for stock in self.stocks if stock in self.hrj.stocks])
            return tuple(map(name_key, self.hrj.names))
        if source := self.recipe.hrj.fishery_list:
            count = len(self.job.records(source, FisheryName).rows)
            return tuple(name_key(row.name) for row in fishery_list(count, source, self.job, Path("an HRJ file")))
        return ERA_NAMES

    @stage("tags.fishery_map.edits")
    def mapping(self) -> Mapping:
        """From the fisheries of the tables and C-files. HRJ files are in the analysis's fisheries already."""
        at_stake: dict[str, float] = {}
        for batch in (batch for batches in self.batches.values() for batch in batches):
            totals = sum(group.counts.sum(axis=0) for group in batch.recoveries.groups)
            for name, fish in zip(map(name_key, batch.recoveries.fisheries), np.asarray(totals), strict=False):
                at_stake[name] = at_stake.get(name, 0) + fish
        choice, own = self.recipe.tags.fishery_map, {name: name for name in self.fisheries}
        default = {source: target for source, target in CFILE_TO_ERA.items() if target in own} | own
        rows = self.job.records(choice.table, Assignment, ("target",))
        fish = np.array(list(at_stake.values()))
        mapping = resolve_map(tuple(at_stake), fish, choice, rows, [self.fisheries], default, {}, None)
        if foreign := [name for name in mapping.fisheries if name not in own]:
            raise InputError(
                f"The {len(own)} fisheries of the HRJ files do not include {listing(foreign)}, where the map sends "
                "recoveries. Correct the map, or give another fishery list."
            )
        return mapping

    @stage("tags.dam_survival")
    def dam_survival(self) -> dict[str, dict[int, DamSurvival]]:
        """By stock and year."""
        source = self.recipe.tags.dam_survival
        records: Records[StockDamSurvival] = self.job.records(source, StockDamSurvival, ("survival",))
        if len(self.stocks) > 1:
            for _, place in ((row, place) for row, place in records if not row.stock):
                raise InputError("The row names no stock, and there are several. Give its stock.", source, place)
        rates: dict[str, dict[int, DamSurvival]] = {}
        for (stock, year), row in keyed(
            records, source, lambda r: (name_key(r.stock or self.stocks[0]), r.year)
        ).items():
            rates.setdefault(stock, {})[year] = row
        return rates

    def checks(self) -> Iterator[Message]:
        recipe, tags = self.recipe, self.recipe.tags
        if self.hrj:
            yield from self.hrj.checks(self.wanted)
        else:
            of_hrj = {"hrj.files": "the kind of HRJ file", "hrj.skip": "the HRJ files to leave out"}
            yield from unused(recipe, "no HRJ files are read", of_hrj)
        if tags.cfiles:
            yield from Folder(tags.cfiles, None, tags.skip, "tags.skip").checks()
        else:
            yield from unused(recipe, "no C-files are read", {"tags.skip": "the C-files to leave out"})
        if not self.has_tags:
            of_tags = {
                "tags.tables": "the tables",
                "tags.cfiles": "the C-files",
                "tags.within_brood": "weighting within broods",
                "tags.dam_survival": "the dam survival table",
                "tags.fishery_map.table": "the fishery map",
                "tags.fishery_map.edits": "the edits to the fishery map",
            }
            yield from unused(recipe, "these stocks' recoveries all come from HRJ files", of_tags)
            return
        used = {batch.source for batches in self.batches.values() for batch in batches}
        idle = (file_name(source) for source in (*tags.tables, tags.cfiles) if source and source not in used)
        yield from unmatched("the recoveries in", idle, "none are of the chosen stocks", "tags.tables")
        yield from self.mapping.checks(tags.fishery_map, "tags.fishery_map")
        without = (stock for stock in self.dam_survival if not self.batches.get(stock))
        yield from unmatched("the dam survival of", without, "no such tag recoveries are read", "tags.dam_survival")

"""A folder of HRJ files. Each is read only when it is needed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from chinook_engine.formats.hrj import hrj_name, read_hrj
from chinook_engine.formats.text import files_in, folders_in, locate
from chinook_engine.loading.folders import Folder
from chinook_engine.loading.hrj_fisheries import fishery_list
from chinook_engine.loading.pseudo_marks import PseudoMark, mark_of
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.job import Job
from chinook_engine.running.provenance import Written, written_in
from chinook_engine.values.errors import InputError, Offer, chosen, counted, listing
from chinook_engine.values.fisheries import FisheryName
from chinook_engine.values.hrj import Hrj
from chinook_engine.values.messages import Message, warning
from chinook_engine.values.sources import HrjSource


def hrj_subfolder(folder: Path) -> Path | None:
    """For a folder with no HRJ files of its own: the one subfolder that has some."""
    found = [each for each in folders_in(folder) if files_in(each, "HRJ")] if not files_in(folder, "HRJ") else []
    return found[0] if len(found) == 1 else None


class HrjSet:
    def __init__(self, source: HrjSource, job: Job) -> None:
        self.source, self.job = source, job
        self._loaded: dict[str, Hrj] = {}
        self.pseudo: dict[str, PseudoMark] = {}
        """Of the stocks read so far, those that rest on pseudo-recoveries."""
        self._first: tuple[Path, int] | None = None

    @cached_property
    def _folder(self) -> Folder:
        return Folder(
            chosen(self.source.folder, "a folder of HRJ files", "hrj.folder"), "HRJ", self.source.skip, "hrj.skip"
        )

    @cached_property
    def _paths(self) -> dict[tuple[str, str], Path]:
        paths: dict[tuple[str, str], Path] = {}
        for path in self._folder.paths:
            if (name := hrj_name(path)) and paths.setdefault(name, path) != path:
                with self._folder.reading(path):
                    raise InputError(f"{paths[name].name} is the same stock's file. Remove one.", path)
        return paths

    @property
    def _letter(self) -> str:
        """Of the files that say which stocks there are."""
        return "B" if self.source.files == "B1" else "C"

    @cached_property
    def stocks(self) -> list[str]:
        letter = self._letter
        needed = "BC" if self.source.files == "preferred" else letter
        skipped = {name[0] for file in self.source.skip if (name := hrj_name(Path(file))) and name[1] in needed}
        if not (stocks := sorted(stock for stock, basis in self._paths if basis == letter and stock not in skipped)):
            inner = hrj_subfolder(self._folder.path)
            advice = (
                f"Choose its subfolder {inner.name}." if inner else "Choose another folder, or the other kind of file."
            )
            raise InputError(
                f"The folder has no files named like URB{letter}1.HRJ. {advice}",
                self.source.folder,
                offer=Offer(f"Use the subfolder {inner.name}", "hrj.folder", inner) if inner else None,
            )
        return stocks

    def _read(self, stock: str, basis: str) -> Hrj:
        if (path := self._paths.get((stock, basis))) is None:
            raise InputError(
                f"Stock {stock} has no file {stock}{basis}1.HRJ. Add it, or leave the stock out.", self.source.folder
            )
        with self._folder.reading(path):
            hrj = self.job.read(path, read_hrj)
            self._first = self._first or (path, hrj.fishery_count)
            if hrj.fishery_count != self._first[1]:
                raise InputError(
                    f"The file has {hrj.fishery_count} fisheries, but {self._first[0].name} has {self._first[1]}. "
                    "Use one year's files.",
                    path,
                )
        if self._written and (mark := mark_of(self._written.get(self.job.inputs[locate(path)]))):
            self.pseudo[stock] = mark
            self.job.messages[mark.warning(path=path)] = None
        return hrj

    def _preferred(self, stock: str) -> Hrj:
        by_year, by_brood = self._read(stock, "C"), self._read(stock, "B")
        if not (
            np.array_equal(by_year.years, by_brood.years) and np.array_equal(by_year.rows_seen, by_brood.rows_seen)
        ):
            raise InputError(
                f"The B1 and C1 files of {stock} have different broods. Use one year's files.", self.source.folder
            )
        return self.job.memory.recall(
            (by_year, by_brood),
            lambda: replace(by_year, values=np.where(by_year.complete[:, None, None], by_year.values, by_brood.values)),
        )

    def __getitem__(self, stock: str) -> Hrj:
        if stock not in self._loaded:
            self._loaded[stock] = (
                self._preferred(stock) if self.source.files == "preferred" else self._read(stock, self.source.files[0])
            )
        return self._loaded[stock]

    def load(self, stocks: Sequence[str]) -> dict[str, Hrj]:
        for done, stock in enumerate(stocks):
            self.job.progress(done, len(stocks), f"Reading {stock}")
            self[stock]
        return {stock: self[stock] for stock in stocks}

    def among(self, wanted: Sequence[str]) -> list[str]:
        """The stocks asked for, or all of them."""
        return list(dict.fromkeys(stock.strip().upper() for stock in wanted)) or self.stocks

    @cached_property
    def fisheries(self) -> tuple[FisheryName, ...]:
        """Call it after loading a stock, or it reads one just to count them."""
        if self._first is None:
            self[self.stocks[0]]
        assert self._first
        return fishery_list(self._first[1], self.source.fishery_list, self.job, self._first[0])

    @property
    def names(self) -> list[str]:
        return [fishery.name for fishery in self.fisheries]

    @cached_property
    def _written(self) -> dict[str, Written]:
        return written_in(self._folder.path)

    def trail(self) -> Iterator[str]:
        yield f"HRJ files: {self.source.files}, of {counted(len(self.stocks), 'stock')} in the folder"
        yield f"fishery list: {file_name(self.source.fishery_list, 'the 79 ERA fisheries')}"

    def checks(self, wanted: Sequence[str] = ()) -> Iterator[Message]:
        """No `wanted` stocks means all."""
        yield from self._folder.checks()
        if odd := [path.name for path in self._folder.paths if not hrj_name(path)]:
            yield warning(f"Not read, because a name must end in B1 or C1: {listing(odd)}.", "hrj.folder")
        named = {name for file in self.source.skip if (name := hrj_name(Path(file)))} | self._paths.keys()
        asked = {stock for stock, _ in self._paths if not wanted or stock in self.among(wanted)}
        if lacking := sorted(stock for stock in asked if (stock, self._letter) not in named):
            yield warning(f"Left out, for lack of a {self._letter}1 file: {listing(lacking)}.", "hrj.files")

"""Open a calibration: run a recipe, OUT report or OPT file, or gather the files of legacy output."""

import csv
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from chinook_engine.data.model import current_name
from chinook_engine.data.stocks import standard_code
from chinook_engine.formats.bse import read_bse
from chinook_engine.formats.model.ccc import FisheryCcc, StockCcc, read_fishery_ccc, read_stock_ccc
from chinook_engine.formats.model.cei import read_cei
from chinook_engine.formats.model.evo import read_evo
from chinook_engine.formats.recognise import recognise
from chinook_engine.formats.tables import keyed
from chinook_engine.formats.text import Document, is_folder, locate
from chinook_engine.running.job import Job
from chinook_engine.running.recipes import load_recipe
from chinook_engine.tools.assessment.calibration import (
    ByYear,
    Calibration,
    blamed_on,
    fishery_kind,
    matched_names,
    run_model,
)
from chinook_engine.tools.assessment.recipe import IndexYear, PastIndex, Side
from chinook_engine.tools.model.front import ModelRecipe, recipe_from_opt
from chinook_engine.values.arrays import Array
from chinook_engine.values.errors import InputError, chosen, counted, listing
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.model import INDICES
from chinook_engine.values.model_rows import Ceiling
from chinook_engine.values.sources import TableSource


def open_calibration(choice: Side, job: Job, side: str) -> Calibration:
    found, source = _open(choice, job, side), choice.retrospective
    preseason: dict[str, ByYear] = {}
    postseason: dict[str, ByYear] = {}
    for row in keyed(job.records(source, PastIndex), source, lambda r: (r.fishery, r.year)).values():
        preseason.setdefault(row.fishery, {})[row.year] = row.preseason
        postseason.setdefault(row.fishery, {})[row.year] = row.postseason
    return replace(found, preseason=preseason, postseason=postseason)


def _open(choice: Side, job: Job, side: str) -> Calibration:
    setting = f"{side}.file"
    path = locate(chosen(choice.file, f"the {side} calibration", setting))
    kind = "ccc" if is_folder(path) else job.read(path, recognise)
    if kind in ("ccc", "stock ccc"):
        return _Legacy(path, choice, job, side).calibration()
    if kind not in ("recipe", "out", "opt"):
        problem = "This is not a calibration. Choose a model recipe, its OUT report, an OPT file or a CCC file."
        raise InputError(problem, path, setting=setting)
    with blamed_on(setting, path):
        recipe = job.read(path, recipe_from_opt) if kind == "opt" else load_recipe(path, job)
        if not isinstance(recipe, ModelRecipe):
            raise InputError("This recipe is for another tool. Choose one of the Chinook Model's.")
        return run_model(recipe, job.part(), side)


def observed_catch(source: TableSource, job: Job, fisheries: tuple[str, ...]) -> dict[str, ByYear]:
    """From a CEI file or a table, in which a number stands for one of these fisheries."""
    is_cei = job.read(source.path, recognise) == "cei"
    found: dict[str, ByYear] = {}
    for row, place in job.read(source.path, read_cei) if is_cei else job.records(source, Ceiling, ("catch",)):
        if row.fishery.isdigit() and not 1 <= int(row.fishery) <= len(fisheries):
            problem = f"There is no fishery {row.fishery}: the model has {len(fisheries)}. Give its name."
            raise InputError(problem, source.path, place)
        if (row.through or row.year) < row.year:
            problem = f"The row runs backwards, from {row.year} through {row.through}. Correct it."
            raise InputError(problem, source.path, place)
        if row.catch is not None and row.kind in (None, "base", "forced"):
            name = fisheries[int(row.fishery) - 1] if row.fishery.isdigit() else current_name(row.fishery)
            for year in range(row.year, (row.through or row.year) + 1):
                if found.setdefault(name, {}).setdefault(year, row.catch) != row.catch:
                    raise InputError(f"{name} has two catches in {year}. Remove one.", source.path, place)
    return found


def _read_codes(document: Document) -> list[str]:
    """The CTC's list of stocks or fisheries: under a header, each one's number and short name."""
    names: list[str] = []
    for number, line in list(document.lines())[1:]:
        cells = next(csv.reader([line]))
        if len(cells) < 2 or cells[0].strip() != str(len(names) + 1):
            raise document.error(f"This line should have the number {len(names) + 1} and a name. Correct it.", number)
        names.append(cells[1])
    return names


def _run_name(path: Path) -> str:
    return re.split(r"_(?:fish|stock)\w*ccc", path.stem, flags=re.IGNORECASE)[0].casefold()


def _fates(fish: StockCcc, dead: dict[str, Array]) -> tuple[Array, Array, Array]:
    """`dead` is by fishery, [phase, y, s, a]. The stock CCC's escapement is after dam loss, so this is from the run.

    That run already lacks what ocean nets kill, except where a net is terminal for a stock even at ages 2 and 3.
    """
    at_sea, terminal = np.sum(list(dead.values()), axis=0)
    nets = (each[1] for name, each in dead.items() if fishery_kind(name) == "ocean net")
    on_the_way = sum(each * ~each[..., :2].any(axis=(0, 2))[:, None] for each in nets)
    return at_sea * fish.aeq, terminal, np.maximum(fish.terminal_run - terminal + on_the_way, 0)


class _Legacy:
    """A CCC file, with the others of its run and the lists that lie beside it."""

    def __init__(self, path: Path, choice: Side, job: Job, side: str) -> None:
        self.path, self.choice, self.job, self.side = path, choice, job, side
        folder = path if is_folder(path) else path.parent
        self.beside = sorted(folder.iterdir()) if folder.is_dir() else []
        self.files = self._ending("ccc.csv")
        if not is_folder(path):
            self.files = sorted({path, *(each for each in self.files if _run_name(each) == _run_name(path))})
        if len(runs := sorted(set(map(_run_name, self.files)))) != 1:
            holds = f"the CCC files of {listing(runs)}" if runs else "no CCC file"
            raise InputError(f"The folder holds {holds}. Choose one CCC file.", path, setting=f"{side}.file")
        self.messages: list[Message] = []

    def _ending(self, ending: str) -> list[Path]:
        return [each for each in self.beside if each.name.lower().endswith(ending)]

    def _only(self, *endings: str) -> list[Path]:
        """The one file with each ending, or else none of them."""
        found = list(map(self._ending, endings))
        if not all(found):
            return []
        names, setting = listing(path.name for paths in found for path in paths), f"{self.side}.file"
        if any(len(paths) > 1 for paths in found):
            text = f"Not used, because it is not clear which belongs to the {self.side} output: {names}."
            self.messages.append(warning(text, setting))
            return []
        self.messages.append(note(f"Taken to belong to the {self.side} output: {names}.", setting))
        return [paths[0] for paths in found]

    def _names(self) -> tuple[list[str], list[str]]:
        bse = self.choice.bse
        if not bse and (lists := self._only("stockcodes.csv", "fisherycodes.csv")):
            return self.job.read(lists[0], _read_codes), self.job.read(lists[1], _read_codes)
        bse = chosen(
            bse or next(iter(self._only(".bse")), None),
            f"the {self.side} model's BSE file, to name what its CCC files number",
            f"{self.side}.bse",
        )
        base = self.job.read(bse, read_bse)
        return [stock.code for stock in base.stocks], list(base.fisheries)

    def _parts(self, stocks: int, fisheries: int) -> tuple[list[FisheryCcc], StockCcc | None]:
        parts: list[FisheryCcc] = []
        fish, years = None, None
        for path in self.files:
            part: FisheryCcc | StockCcc
            if self.job.read(path, recognise) == "stock ccc":
                if fish:
                    raise InputError("The run has a second stock CCC file. Remove one.", path)
                part = fish = self.job.read(path, read_stock_ccc)
            else:
                parts.append(part := self.job.read(path, read_fishery_ccc))
            years = np.arange(part.years[0], part.years[-1] + 1) if years is None else years
            if not np.array_equal(part.years, years):
                raise InputError(
                    f"The years are not all those from {years[0]} to {years[-1]}. Use one whole run's files.", path
                )
            if part.stocks.tolist() != list(range(1, stocks + 1)) or any(p.fisheries[-1] > fisheries for p in parts):
                problem = f"The file does not fit the model, whose stocks run to {stocks} and fisheries to {fisheries}."
                raise InputError(f"{problem} Choose its own BSE file.", path, setting=f"{self.side}.bse")
        return parts, fish

    def _evs(self, stocks: tuple[str, ...]) -> dict[str, ByYear]:
        own = (each for each in self._ending(".evo") if each.stem.casefold() == _run_name(self.files[0]))
        found: dict[str, ByYear] = {}
        if path := self.choice.evo or next(own, None):
            for row, place in self.job.read(path, read_evo).records:
                if int(row.stock) > len(stocks):
                    problem = f"The model has only {counted(len(stocks), 'stock')}. Choose its own EVO file."
                    raise InputError(problem, path, place)
                found.setdefault(stocks[int(row.stock) - 1], {})[row.brood] = row.ev or 0
            text = f"{path.name} does not say which EVs were fitted, so item 8 counts them all."
            self.messages.append(note(text, f"{self.side}.evo"))
        return found

    def _indices(self) -> dict[str, ByYear]:
        source = self.choice.indices
        rows = keyed(self.job.records(source, IndexYear), source, lambda row: row.year)
        found = {name: {year: getattr(row, name.lower()) for year, row in rows.items()} for name in INDICES}
        given = {name: {year: ai for year, ai in each.items() if ai is not None} for name, each in found.items()}
        return {name: series for name, series in given.items() if series}

    def calibration(self) -> Calibration:
        codes, names = self._names()
        stocks = matched_names(codes, standard_code, f"{self.side}.bse")
        fisheries = matched_names(names, current_name, f"{self.side}.bse")
        parts, fish = self._parts(len(stocks), len(fisheries))
        dead = {fisheries[f - 1]: part.deaths[..., i] for part in parts for i, f in enumerate(part.fisheries.tolist())}
        if len(dead) < sum(len(part.fisheries) for part in parts):
            raise InputError("Two of the run's CCC files hold the same fishery. Remove one.", self.path)
        if len(dead) < len(fisheries):
            text = f"The {self.side} output has {len(dead)} of its model's {len(fisheries)} fisheries."
            self.messages.append(warning(text, f"{self.side}.file"))
        if fish:
            text = (
                f"The {self.side} stock CCC's cohorts are taken to be after natural mortality, and its runs after "
                "the ocean nets."
            )
            self.messages.append(note(text, f"{self.side}.file"))
        is_whole = len(dead) == len(fisheries)
        catch = self._only("obscatch.csv")
        found = Calibration(
            fish.years if fish else parts[0].years,
            stocks,
            tuple(names),
            {name: each[0].sum(axis=(0, 3)) for name, each in dead.items()},
            _fates(fish, {name: each.sum(axis=0) for name, each in dead.items()}) if fish and is_whole else None,
            fish,
            self._indices(),
            self._evs(stocks),
            observed_catch(TableSource(catch[0]), self.job, fisheries) if catch else {},
        )
        return replace(found, messages=tuple(self.messages))

"""`chinook hrj` and `chinook regulations`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Literal

from chinook_engine.running.commands import Commands, add_skip, add_start, table_at
from chinook_engine.values.errors import InputError
from chinook_engine.values.recipe import Recipe
from chinook_engine.values.sources import HrjSource, TableSource

_FAULTS = ("missing-broods", "last-aeq")


def _add_shared(command: ArgumentParser) -> None:
    command.add_argument("--stocks", nargs="+", default=[], metavar="CODE", help="default: all")
    command.add_argument("--fishery-list", type=Path, metavar="TABLE", help="for files without 79 fisheries")
    add_skip(command)


def hrj(commands: Commands) -> None:
    summary = "the exploitation rate analysis: landed catch and escapement to HRJ files (CoShak12)"
    command = commands.add_recipe("hrj", summary, _hrj_recipe)
    add = command.add_argument
    add("folder", type=Path, nargs="?", metavar="HRJ_DIR", help="HRJ files to analyse again, or a table of recoveries")
    add("--recoveries", type=Path, nargs="+", default=[], metavar="TABLE", help="long tables, such as recoveries.csv")
    add("--cfiles", type=Path, metavar="DIR")
    add("--method", choices=("both", "brood", "calendar"), default="both", help="B1 files, C1 files or both")
    add("--regulations", type=Path, metavar="TABLE", help="laid over the shipped regulations")
    add_start(command, "era")
    add("--releases", type=Path, metavar="TABLE", help="tagged releases by stock and brood, to weight the broods")
    add("--life-history", choices=("fall", "yearling"), help="needed when the ages leave it open")
    add("--last-year", type=int, metavar="YEAR", help="of the recoveries (default: each stock's last)")
    add("--fishery-map", type=Path, metavar="TABLE", help="for the fisheries of tables and C-files")
    add("--correct", nargs="+", choices=_FAULTS, default=[], help="legacy faults to correct")
    add("--files", choices=("B1", "C1"), help="which files of HRJ_DIR to read (default: the method's, if it has them)")
    _add_shared(command)


def _files_to_read(arguments: Namespace) -> Literal["B1", "C1"]:
    """Either of a stock's files has all its catch and escapement."""
    from chinook_engine.tools.era.hrj_kinds import stocks_with

    by_brood, by_year = (stocks_with(HrjSource(arguments.folder), letter) for letter in "BC")
    return "C1" if by_year > by_brood or (by_year == by_brood != set() and arguments.method == "calendar") else "B1"


def _hrj_recipe(arguments: Namespace) -> Recipe:
    from chinook_engine.formats.text import expanded, extension
    from chinook_engine.tools.era.recipe import EraRegulations, Faults, HrjRecipe, Tags
    from chinook_engine.tools.mdl.front import FisheryMap

    if not (arguments.folder or arguments.recoveries or arguments.cfiles):
        raise InputError("Give a folder of HRJ files, --recoveries or --cfiles.")
    if arguments.folder and extension(arguments.folder) in ("CSV", "XLSX"):
        arguments.folder, arguments.recoveries = None, [arguments.folder, *arguments.recoveries]
    of_hrj = tuple(name for name in arguments.skip if name.upper().endswith(".HRJ") or not arguments.cfiles)
    return HrjRecipe(
        stocks=tuple(arguments.stocks),
        method=arguments.method,
        life_history=arguments.life_history,
        last_year=arguments.last_year,
        releases=table_at(arguments.releases),
        hrj=HrjSource(
            arguments.folder, arguments.files or _files_to_read(arguments), table_at(arguments.fishery_list), of_hrj
        ),
        tags=Tags(
            tables=tuple(map(TableSource, expanded(arguments.recoveries, "CSV"))),
            cfiles=arguments.cfiles,
            skip=tuple(name for name in arguments.skip if name not in of_hrj),
            fishery_map=FisheryMap(table_at(arguments.fishery_map)),
        ),
        regulations=EraRegulations(arguments.start, table_at(arguments.regulations)),
        faults=Faults(*(fault not in arguments.correct for fault in _FAULTS)),
    )


def regulations(commands: Commands) -> None:
    summary = "recover PNV and non-retention by fishery and year from HRJ files"
    command = commands.add_recipe("regulations", summary, _regulations_recipe)
    add = command.add_argument
    add("folder", type=Path, metavar="HRJ_DIR")
    add(
        "--start",
        choices=("era", "era-rates", "constant"),
        default="era",
        help="the shipped table, its mortality rates with one PNV for all years, or the model's constants",
    )
    add("--regulations", type=Path, metavar="TABLE", help="laid over the start; sets release mortality and drop-off")
    add("--first-year", type=int, metavar="YEAR", help="earlier years keep their start")
    add("--last-year", type=int, metavar="YEAR", help="the last that the files' regulations covered")
    _add_shared(command)


def _regulations_recipe(arguments: Namespace) -> Recipe:
    from chinook_engine.tools.era.recipe import RegulationsRecipe

    return RegulationsRecipe(
        stocks=tuple(arguments.stocks),
        start=arguments.start,
        table=table_at(arguments.regulations),
        first_year=arguments.first_year,
        last_year=arguments.last_year,
        hrj=HrjSource(arguments.folder, "B1", table_at(arguments.fishery_list), tuple(arguments.skip)),
    )

"""`chinook calibrate` and `chinook collapse`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from chinook_engine.running.commands import Commands, add_skip, table_at
from chinook_engine.values.recipe import Recipe


def _sport_argument(command: ArgumentParser) -> None:
    command.add_argument("--sport-adjust", action="store_true", help="set NBC and WCVI AABM sport from troll")


def calibrate(commands: Commands) -> None:
    command = commands.add_recipe("calibrate", "build the STK and BSE files from MDL files (CalibQB6)", _calibration)
    command.add_argument("folder", type=Path, metavar="MDL_DIR")
    command.add_argument("--like", type=Path, metavar="LEGACY.STK", help="take its stock order and initial cohorts")
    command.add_argument("--stocks", type=Path, metavar="TABLE", help="the stock table, needed for a BSE file")
    command.add_argument("--fisheries", type=Path, metavar="TABLE", help="fishery parameters")
    command.add_argument("--resamples", type=int, metavar="N", help="give 90%% intervals from N resamples")
    command.add_argument("--name", default="calibration", help="name of the files")
    _sport_argument(command)
    add_skip(command)


def _calibration(arguments: Namespace) -> Recipe:
    from chinook_engine.tools.calibration.recipe import CalibrationRecipe, Parameters, SportAdjustment, Uncertainty

    return CalibrationRecipe(
        name=arguments.name,
        folder=arguments.folder,
        like=arguments.like,
        skip=tuple(arguments.skip),
        stock_table=table_at(arguments.stocks),
        sport=SportAdjustment(arguments.sport_adjust),
        parameters=Parameters(table_at(arguments.fisheries)),
        uncertainty=Uncertainty() if arguments.resamples is None else Uncertainty(True, arguments.resamples),
    )


def collapse(commands: Commands) -> None:
    command = commands.add_recipe("collapse", "collapse MDL files from 56 columns to 48 fisheries", _collapse)
    command.add_argument("files", type=Path, nargs="+", metavar="MDL", help="files, folders or patterns")
    command.add_argument("--keep-strata", action="store_true", help="with --sport-adjust: adjust without collapsing")
    _sport_argument(command)


def _collapse(arguments: Namespace) -> Recipe:
    from chinook_engine.formats.text import expanded
    from chinook_engine.tools.calibration.recipe import CollapseRecipe, SportAdjustment

    files = expanded(arguments.files, "MDL")
    return CollapseRecipe(files, not arguments.keep_strata, SportAdjustment(arguments.sport_adjust))

"""`chinook wg4`."""

from argparse import Namespace
from pathlib import Path

from chinook_engine.loading.hrj_arguments import hrj_source, with_hrj_folder
from chinook_engine.running.commands import Commands, add_start, table_at
from chinook_engine.values.recipe import Recipe


def wg4(commands: Commands) -> None:
    summary = "build a WG4 table for the out-of-base adjustment"
    command = with_hrj_folder(commands.add_recipe("wg4", summary, _recipe))
    command.add_argument("--catch", type=Path, metavar="TABLE", help="catch by fishery and year, for sparse fisheries")
    command.add_argument("--regulations", type=Path, metavar="TABLE", help="PNV by year, as in the MDL Builder")
    add_start(command, "constant")
    command.add_argument("--assume-one", action="store_true", help="use 1 where there is still no index")


def _recipe(arguments: Namespace) -> Recipe:
    from chinook_engine.tools.wg4.recipe import Wg4Recipe

    return Wg4Recipe(
        hrj=hrj_source(arguments),
        catches=table_at(arguments.catch),
        assume_one=arguments.assume_one,
        regulations=table_at(arguments.regulations),
        start=arguments.start,
    )

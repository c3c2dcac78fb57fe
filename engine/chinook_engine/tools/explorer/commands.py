"""`chinook era`."""

from argparse import Namespace
from pathlib import Path

from chinook_engine.loading.hrj_arguments import hrj_source, with_hrj_folder
from chinook_engine.running.commands import Commands, table_at
from chinook_engine.values.recipe import Recipe


def era(commands: Commands) -> None:
    summary = "exploitation rates, distributions, maturation, survival and ISBM indices"
    command = with_hrj_folder(commands.add_recipe("era", summary, _recipe))
    command.add_argument("--stocks", nargs="+", default=[], metavar="CODE", help="default: all")
    command.add_argument("--strays", choices=("escapement", "mortality", "ignore"), default="escapement")
    command.add_argument("--releases", type=Path, metavar="TABLE", help="tagged releases, for survival")


def _recipe(arguments: Namespace) -> Recipe:
    from chinook_engine.tools.explorer.recipe import ExplorerRecipe

    return ExplorerRecipe(
        stocks=tuple(arguments.stocks),
        strays=arguments.strays,
        releases=table_at(arguments.releases),
        hrj=hrj_source(arguments),
    )

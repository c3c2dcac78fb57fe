"""`chinook sace`."""

from argparse import Namespace
from pathlib import Path

from chinook_engine.loading.hrj_arguments import hrj_source, with_hrj_folder
from chinook_engine.running.commands import Commands, table_at
from chinook_engine.values.recipe import Recipe


def sace(commands: Commands) -> None:
    summary = "maturation rates of stock aggregates"
    command = with_hrj_folder(commands.add_recipe("sace", summary, _recipe))
    command.add_argument("--runs", type=Path, required=True, metavar="FILE", help="a table or an FCS file")
    command.add_argument("--gaps", choices=("leave", "regression", "average"), default="leave")


def _recipe(arguments: Namespace) -> Recipe:
    from chinook_engine.tools.sace.recipe import Filling, SaceRecipe

    return SaceRecipe(runs=table_at(arguments.runs), hrj=hrj_source(arguments), filling=Filling(gaps=arguments.gaps))

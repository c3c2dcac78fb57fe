"""`chinook export`."""

from argparse import Namespace

from chinook_engine.loading.hrj_arguments import hrj_source, with_hrj_folder
from chinook_engine.running.commands import Commands
from chinook_engine.values.recipe import Recipe


def export(commands: Commands) -> None:
    summary = "write HRJ files as tidy tables"
    command = with_hrj_folder(commands.add_recipe("export", summary, _recipe))
    command.add_argument("--by", choices=("brood", "year"), default="brood")
    command.add_argument("--format", choices=("csv", "xlsx", "sqlite"), default="csv")


def _recipe(arguments: Namespace) -> Recipe:
    from chinook_engine.tools.hrj_export.workflow import ExportRecipe

    return ExportRecipe(hrj_source(arguments), by=arguments.by, file_format=arguments.format)

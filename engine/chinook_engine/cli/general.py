"""The commands that belong to no one tool. Each imports what it needs, so that start-up stays quick."""

import sys
from argparse import Namespace
from pathlib import Path

from chinook_engine.running.commands import Commands
from chinook_engine.values.recipe import Recipe


def add_general(commands: Commands) -> None:
    example = commands.add("example", "write the simulated example project", _example, writes=False)
    example.add_argument("folder", type=Path, metavar="DIR")
    example.add_argument("--replace", action="store_true", help="replace changed files without asking")
    commands.add("run", "run any recipe, or every recipe of a project", _run).add_argument(
        "recipe", type=Path, metavar="RECIPE.toml"
    )
    replay = commands.add("replay", "rebuild the results of an OUT report", _replay)
    replay.add_argument("report", type=Path, metavar="FILE.OUT")
    show = commands.add("show", "print any supported file as CSV, or list a folder or zip", _show, writes=False)
    show.add_argument("file", type=Path, metavar="FILE")


def run_recipe(recipe: Recipe, arguments: Namespace) -> int:
    from chinook_engine.running.runner import prepare
    from chinook_engine.running.terminal import finish

    return finish(prepare(recipe, arguments.out), replace=arguments.replace)


def _example(arguments: Namespace) -> int:
    from chinook_engine.example.project import write_example
    from chinook_engine.running.terminal import write_asking

    write_asking(lambda replace: write_example(arguments.folder, replace=replace), arguments.replace)
    print(f"Wrote the simulated example to {arguments.folder}. Its README.txt says what to try.")
    return 0


def _run(arguments: Namespace) -> int:
    from chinook_engine.running.terminal import finish
    from chinook_engine.tools.project.running import prepare_each

    return max(
        (finish(each, replace=arguments.replace) for each in prepare_each(arguments.recipe, arguments.out)), default=0
    )


def _replay(arguments: Namespace) -> int:
    from chinook_engine.running.replay import prepare_replay
    from chinook_engine.running.terminal import finish

    return finish(prepare_replay(arguments.report, arguments.out), replace=arguments.replace)


def _show(arguments: Namespace) -> int:
    from chinook_engine.formats.export import csv_text
    from chinook_engine.tools.viewer.views import main_table

    table, messages = main_table(arguments.file)
    for message in messages:
        print(message, file=sys.stderr)
    sys.stdout.write(csv_text(table, "\n"))
    return 0

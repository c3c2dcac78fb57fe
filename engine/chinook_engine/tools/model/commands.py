"""`chinook model` and `chinook limit`."""

import sys
import time
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from chinook_engine.running.commands import Commands, table_at
from chinook_engine.values.errors import InputError

if TYPE_CHECKING:
    from chinook_engine.tools.model.recipe import ModelRecipe

_AGREEMENTS = ("1999", "2009")


def model(commands: Commands) -> None:
    command = commands.add("model", "run or calibrate the Chinook Model", _model)
    command.add_argument("control", type=Path, metavar="FILE.OPT", help="an OPT file, or a model recipe")
    command.add_argument("--fcs", type=Path, metavar="FILE", help="calibrate to these runs and forecasts")
    command.add_argument("--tolerance", type=float, metavar="T", help="how near each brood must come (0.05)")
    command.add_argument("--flat-start", action="store_true", help="start the fitted EVs from 1")
    command.add_argument("--table", type=Path, metavar="FILE", help="a table of catch limits")
    command.add_argument("--agreement", choices=_AGREEMENTS, help="apply its shipped limits to every year")
    command.add_argument("--input-tables", action="store_true", help="also write each input as a table")


def _recipe(arguments: Namespace) -> "ModelRecipe":
    from chinook_engine.formats.recognise import recognise
    from chinook_engine.formats.text import load
    from chinook_engine.running.recipes import read_recipe
    from chinook_engine.tools.model.legacy import recipe_from_opt
    from chinook_engine.tools.model.recipe import ModelRecipe
    from chinook_engine.values.fields import with_value

    document = load(arguments.control)
    recipe = read_recipe(document) if recognise(document) in ("recipe", "out") else recipe_from_opt(document)
    if not isinstance(recipe, ModelRecipe):
        raise document.error("This recipe is for another tool. Use 'chinook run'.")
    for message in document.messages:
        print(message)
    if arguments.fcs:
        recipe = with_value(with_value(recipe, "runs.file", arguments.fcs), "calibration.apply", True)
    flags = {
        "calibration.tolerance": arguments.tolerance,
        "calibration.flat_start": arguments.flat_start or None,
        "limits.table": table_at(arguments.table),
        "limits.agreement": arguments.agreement,
        "reports.input_tables": arguments.input_tables or None,
    }
    for setting, value in flags.items():
        recipe = recipe if value is None else with_value(recipe, setting, value)
    return recipe


def _model(arguments: Namespace) -> int:
    from chinook_engine.running.job import Job
    from chinook_engine.running.runner import prepare
    from chinook_engine.running.terminal import finish

    shown = [0.0]

    def show(_: float, text: str) -> None:
        if "iteration" in text and time.monotonic() - shown[0] > (0.2 if sys.stdout.isatty() else 2):
            shown[0] = time.monotonic()
            print(text, flush=True)

    results = prepare(_recipe(arguments), arguments.out, Job(show))
    is_recipe = arguments.control.suffix.lower() == ".toml"
    for line in results.workflow.trail():
        if "; the worst is" in line:
            print(line.strip())
    return finish(replace(results, recipe_file=arguments.control if is_recipe else None), replace=arguments.replace)


def limit(commands: Commands) -> None:
    command = commands.add("limit", "print the catch limit for an abundance index", _limit, writes=False)
    command.add_argument("--year", type=int, required=True)
    command.add_argument("--fishery", type=str.lower, choices=("seak", "nbc", "wcvi"), required=True)
    command.add_argument("--index", type=float, required=True, metavar="AI")
    source = command.add_mutually_exclusive_group()
    source.add_argument("--table", type=Path, metavar="FILE", help="your own table, in place of the shipped one")
    source.add_argument("--agreement", choices=_AGREEMENTS, help="apply its shipped rows, whatever the year")


def _limit(arguments: Namespace) -> int:
    from chinook_engine.running.job import Job
    from chinook_engine.tools.model.limits import OWN, RECONSTRUCTION, SHIPPED_YEARS, LimitTable
    from chinook_engine.tools.model.recipe import Limits
    from chinook_engine.values.years import full_year

    if not 0 <= arguments.index <= 100:
        raise InputError(f"The index is {arguments.index:g}. It must be from 0 to 100.")
    job, fishery, year = Job(), arguments.fishery.upper(), full_year(arguments.year)
    agreement = "none" if arguments.table else arguments.agreement or "by year"
    table = LimitTable(Limits(agreement, table_at(arguments.table)), job)  # type: ignore[arg-type]
    found = table.limit(fishery, year, arguments.index)
    if found.fish is None and arguments.table:
        what = f"covers an index of {found.index:.2f}" if OWN in found.source else "is"
        raise InputError(f"No row {what} for {fishery} in {year}. Add one.", arguments.table)
    if found.fish is None:
        raise InputError(
            f"No shipped table covers {year}: the first starts in {SHIPPED_YEARS[0]}. {RECONSTRUCTION} Give the table "
            "in force with --table, or ask for earlier rows with --agreement."
        )
    print(f"{found.rounded:.0f}")
    print(
        f"{fishery} in {year} at an index of {found.index:.2f}: "
        f"{found.fish:,.0f} fish before rounding, by {'' if found.source == OWN else 'the '}{found.source}."
    )
    for message in (*job.messages, *table.checks([found])):
        print(message)
    return 0

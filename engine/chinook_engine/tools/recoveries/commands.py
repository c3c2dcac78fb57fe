"""`chinook recoveries`."""

from argparse import Namespace
from pathlib import Path

from chinook_engine.running.commands import Commands, table_at
from chinook_engine.values.errors import InputError
from chinook_engine.values.recipe import Recipe
from chinook_engine.values.sources import TableSource
from chinook_engine.values.years import parse_years


def recoveries(commands: Commands) -> None:
    command = commands.add_recipe("recoveries", "turn RMIS downloads or CAS exports into recoveries.csv", _recipe)

    def add_repeated(flag: str, metavar: str, summary: str, kind: type = str) -> None:
        text = f"{summary}; may be repeated"
        command.add_argument(flag, type=kind, action="append", default=[], metavar=metavar, help=text)

    command.add_argument(
        "files", type=Path, nargs="+", metavar="FILE", help="recoveries; their releases may be here too"
    )
    add_repeated("--releases", "FILE", "RMIS or CAS releases, or a table of tag codes with their stocks", Path)
    command.add_argument("--rules", type=Path, metavar="TABLE", help="rules to use instead of the shipped ones")
    add_repeated("--stock", "CODE", "a stock to keep, or the name of the one stock where the files name none")
    add_repeated("--hatchery", "TEXT", "keep the codes of this hatchery: part of its name, or the start of its code")
    add_repeated("--stock-location", "TEXT", "the same, for the release's stock location")
    command.add_argument("--broods", metavar="YEARS", help="such as 2005-2012 (default: all)")
    command.add_argument("--marks", choices=("clipped", "unclipped", "all"), default="clipped")
    add_repeated("--home", "PREFIX", "how the location codes of the stock's own escapement start")
    command.add_argument("--unmapped", choices=("stop", "drop"), default="stop", help="if no rule takes a recovery")
    command.add_argument(
        "--resubmitted", choices=("stop", "later"), default="stop", help="if a run year is there twice"
    )
    command.add_argument("--estimates", type=Path, metavar="TABLE", help="escapement and terminal estimates to add")
    command.add_argument(
        "--overlap", choices=("add", "replace"), default="add", help="if the files have an estimate's fish"
    )
    command.add_argument("--cfiles", action="store_true", help="also write a C-file for each tag code")


def _recipe(arguments: Namespace) -> Recipe:
    from chinook_engine.formats.text import expanded
    from chinook_engine.tools.recoveries.recipe import Codes, Estimates, Home, Pick, RecoveriesRecipe, Rules

    stocks, picks = tuple(arguments.stock), []
    if arguments.hatchery or arguments.stock_location:
        if len(stocks) != 1:
            raise InputError("--hatchery and --stock-location need one --stock, to say whose codes they pick.")
        places = arguments.stock_location or [None]
        picks = [Pick(stocks[0], hatchery, place) for hatchery in arguments.hatchery or [None] for place in places]
    return RecoveriesRecipe(
        files=tuple(map(TableSource, expanded(arguments.files, "CSV"))),
        releases=tuple(map(TableSource, expanded(arguments.releases, "CSV"))),
        resubmitted=arguments.resubmitted,
        cfiles=arguments.cfiles,
        codes=Codes(stocks, parse_years(arguments.broods or ""), arguments.marks, tuple(picks)),
        homes=tuple(Home(prefix, stocks[0] if len(stocks) == 1 else None) for prefix in arguments.home),
        rules=Rules(table_at(arguments.rules), unmapped=arguments.unmapped),
        estimates=Estimates(table_at(arguments.estimates), overlap=arguments.overlap),
    )

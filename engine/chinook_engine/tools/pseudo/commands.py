"""`chinook pseudo`."""

from argparse import Namespace
from pathlib import Path

from chinook_engine.running.commands import Commands, add_skip, table_at
from chinook_engine.tools.pseudo.catalogue import FOR_ESCAPEMENT, FOR_FISHERIES, WORDS
from chinook_engine.values.errors import InputError
from chinook_engine.values.recipe import Recipe
from chinook_engine.values.sources import HrjSource, TableSource
from chinook_engine.values.years import parse_years


def pseudo(commands: Commands) -> None:
    command = commands.add_recipe("pseudo", "estimate the recoveries of a brood that had no tags", _recipe)
    command.add_argument(
        "inputs", type=Path, nargs="+", metavar="INPUT", help="tables of recoveries, or one folder or zip of HRJ files"
    )
    command.add_argument("--stock", action="append", required=True, metavar="CODE", help="to estimate; may be repeated")
    command.add_argument("--brood", required=True, metavar="YEAR", help="the brood that had no tags")
    command.add_argument("--releases", type=Path, metavar="TABLE", help="numbers tagged, by stock and brood")
    command.add_argument("--agency", type=int, metavar="NN", help="the two digits that start the made-up tag code")
    command.add_argument("--ages", type=int, nargs="+", default=[2], metavar="AGE", help="to estimate (default: 2)")
    for flag, usual in (("--fishery-method", FOR_FISHERIES), ("--escapement-method", FOR_ESCAPEMENT)):
        summary = f"one of {', '.join(WORDS)} (default: {usual})"
        command.add_argument(flag, choices=WORDS, default=usual, metavar="METHOD", help=summary)
    command.add_argument(
        "--train-on", nargs="+", default=[], metavar="CODE", help="the stocks to fit and rank on (default: all)"
    )
    command.add_argument("--test-years", metavar="YEARS", help="to rank the methods on (default: the four before)")
    command.add_argument("--fishery-list", type=Path, metavar="TABLE", help="for HRJ files without 79 fisheries")
    add_skip(command)


def _recipe(arguments: Namespace) -> Recipe:
    from chinook_engine.formats.text import expanded, is_folder
    from chinook_engine.tools.pseudo.recipe import PseudoRecipe, Untagged

    folders = [path for path in arguments.inputs if is_folder(path)]
    if folders and len(arguments.inputs) > 1:
        raise InputError("Give either tables of recoveries or one folder of HRJ files.", folders[0])
    broods = parse_years(arguments.brood)
    return PseudoRecipe(
        source="hrj" if folders else "tables",
        tables=() if folders else tuple(map(TableSource, expanded(arguments.inputs, "CSV"))),
        hrj=HrjSource(folders[0] if folders else None, "B1", table_at(arguments.fishery_list), tuple(arguments.skip)),
        releases=table_at(arguments.releases),
        stocks=tuple(arguments.train_on),
        untagged=tuple(Untagged(stock, brood, arguments.agency) for stock in arguments.stock for brood in broods),
        ages=tuple(arguments.ages),
        fishery_method=arguments.fishery_method,
        escapement_method=arguments.escapement_method,
        test_years=parse_years(arguments.test_years or ""),
    )

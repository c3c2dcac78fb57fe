"""`chinook spfi`, `chinook rom` and `chinook fp`."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from chinook_engine.loading.hrj_arguments import hrj_source, with_hrj_folder
from chinook_engine.running.commands import Commands, add_skip
from chinook_engine.values.recipe import Recipe
from chinook_engine.values.years import parse_years

if TYPE_CHECKING:
    from chinook_engine.tools.policy.recipe import PolicyRecipe


def _fishery_argument(command: ArgumentParser) -> None:
    command.add_argument("--fishery", type=str.lower, choices=("seak", "nbc", "wcvi"), required=True)


def _index_arguments(command: ArgumentParser) -> None:
    command.add_argument("--unit", choices=("aeq_catch", "aeq_total", "catch", "total"), default="aeq_catch")
    command.add_argument("--last-year", type=int, metavar="YEAR")
    _fishery_argument(command)


def _index(arguments: Namespace) -> "PolicyRecipe":
    from chinook_engine.tools.policy.recipe import FisheryChoice, PolicyRecipe, Selection

    return PolicyRecipe(
        unit=arguments.unit,
        last_year=arguments.last_year,
        hrj=hrj_source(arguments),
        fishery=FisheryChoice(arguments.fishery),
        selection=Selection("stf", arguments.stocks) if arguments.stocks else Selection(),
    )


def spfi(commands: Commands) -> None:
    command = with_hrj_folder(commands.add_recipe("spfi", "compute a troll fishery's SPFI", _spfi))
    command.add_argument("--stocks", type=Path, required=True, metavar="STF")
    command.add_argument("--catch", type=Path, required=True, metavar="CAT")
    _index_arguments(command)


def _spfi(arguments: Namespace) -> Recipe:
    return replace(_index(arguments), catch=arguments.catch)


def rom(commands: Commands) -> None:
    command = with_hrj_folder(
        commands.add_recipe("rom", "compute a troll fishery's ratio of means, and its FPA file", _rom)
    )
    command.add_argument("--stocks", type=Path, metavar="STF", help="default: the stock-ages that meet the criteria")
    command.add_argument("--stk", type=Path, metavar="STK", help="stock order of the FPA file (default: the 41 stocks)")
    _index_arguments(command)


def _rom(arguments: Namespace) -> Recipe:
    from chinook_engine.tools.policy.recipe import FpaChoice

    return replace(_index(arguments), name=f"{arguments.fishery}_rom", route="rom", fpa=FpaChoice(arguments.stk))


def fp(commands: Commands) -> None:
    command = commands.add_recipe("fp", "turn an SPFI file into an FPA file", _fp)
    command.add_argument("--spfi", type=Path, required=True, metavar="CSV")
    command.add_argument("--stk", type=Path, required=True, metavar="STK")
    command.add_argument("--mdl", type=Path, required=True, metavar="DIR")
    command.add_argument("--base-years", metavar="YEARS", help="such as 1979-81 (default: the SPFI file's own)")
    command.add_argument("--decimals", type=int, metavar="N", help="round the scalars (default: 15 digits)")
    add_skip(command)
    _fishery_argument(command)


def _fp(arguments: Namespace) -> Recipe:
    from chinook_engine.tools.policy.fp import FpRecipe
    from chinook_engine.tools.policy.recipe import FisheryChoice, FpaChoice

    choice = FpaChoice(arguments.stk, arguments.mdl, decimals=arguments.decimals, skip=tuple(arguments.skip))
    base_years = parse_years(arguments.base_years or "") or None
    return FpRecipe(spfi=arguments.spfi, base_years=base_years, fishery=FisheryChoice(arguments.fishery), fpa=choice)

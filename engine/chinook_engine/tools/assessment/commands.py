"""`chinook assess`."""

from argparse import Namespace
from pathlib import Path

from chinook_engine.running.commands import Commands, table_at
from chinook_engine.values.recipe import Recipe
from chinook_engine.values.sources import HrjSource


def assess(commands: Commands) -> None:
    command = commands.add_recipe("assess", "compare two calibrations on the CTC's eight items", _recipe)
    for side in ("old", "new"):
        command.add_argument(side, type=Path, metavar=side.upper(), help="a model recipe, OUT, OPT or CCC file")
    command.add_argument("--hrj", type=Path, metavar="DIR", help="the indicator stocks' HRJ files, for item 3")
    command.add_argument("--fcs", type=Path, metavar="FILE", help="the observed runs, for item 5")
    command.add_argument("--sace", type=Path, metavar="FILE", help="a SACE recipe, for item 6")
    command.add_argument("--catch", type=Path, metavar="FILE", help="a CEI file or a table, for items 4 and 7")
    command.add_argument("--retrospective", type=int, default=10, metavar="N", help="years to go back (10)")


def _recipe(arguments: Namespace) -> Recipe:
    from chinook_engine.tools.assessment.recipe import AssessRecipe, References, Retrospective, Side

    return AssessRecipe(
        old=Side(arguments.old),
        new=Side(arguments.new),
        hrj=HrjSource(arguments.hrj),
        references=References(table_at(arguments.catch), arguments.fcs, sace=arguments.sace),
        retrospective=Retrospective(arguments.retrospective),
    )

"""`chinook mdl` and `chinook import`."""

from argparse import Namespace
from pathlib import Path

from chinook_engine.running.commands import Commands, add_skip, add_start, table_at
from chinook_engine.values.errors import InputError
from chinook_engine.values.recipe import Recipe
from chinook_engine.values.years import parse_years


def mdl(commands: Commands) -> None:
    command = commands.add_recipe("mdl", "build an MDL file from tag recoveries (Coshak4)", _recipe)
    source = command.add_mutually_exclusive_group(required=True)
    source.add_argument("--hrj", type=Path, metavar="FILE")
    source.add_argument("--cfiles", type=Path, metavar="DIR")
    source.add_argument("--table", type=Path, metavar="FILE", help="a long table of recoveries")
    source.add_argument("--combine", type=Path, nargs="+", metavar="MDL", help="MDL files to combine")
    command.add_argument("--stock", required=True, help="stock code; also the extension of its C-files")
    command.add_argument(
        "--broods", metavar="YEARS", help="such as 1975-1977 (default: all; for HRJ, the base period's)"
    )
    command.add_argument("--cds", type=Path, metavar="FILE", help="a list of the tag codes to use")
    command.add_argument("--life-history", choices=("fall", "yearling"), help="needed when the ages leave it open")
    command.add_argument("--fishery-list", type=Path, metavar="TABLE", help="for an HRJ file without 79 fisheries")
    command.add_argument("--strays", choices=("escapement", "drop", "keep"), default="escapement")
    command.add_argument("--first-map", type=Path, metavar="TABLE")
    command.add_argument("--second-map", type=Path, metavar="TABLE")
    add_start(command, "constant")
    command.add_argument("--regulations", type=Path, metavar="TABLE", help="laid over the shipped regulations")
    command.add_argument("--out-of-base", metavar="YEARS", help="broods to adjust with --wg4")
    command.add_argument("--wg4", type=Path, metavar="TABLE")
    command.add_argument(
        "--remedy", choices=("stop", "instantaneous", "cap"), default="stop", help="if a rate passes 1"
    )
    command.add_argument("--layout", choices=("decimal", "integer", "both"), default="decimal")
    add_skip(command)


def _recipe(arguments: Namespace) -> Recipe:
    from chinook_engine.formats.text import expanded
    from chinook_engine.tools.mdl.recipe import FisheryMap, MdlRecipe, OutOfBase, Source
    from chinook_engine.values.regulations import Regulations

    if arguments.wg4 and not arguments.out_of_base:
        raise InputError("--wg4 needs --out-of-base, to say which broods to adjust.")
    if (arguments.combine and arguments.broods) or (arguments.cds and (arguments.combine or arguments.hrj)):
        raise InputError("--broods does not apply to MDL files, nor --cds to MDL or HRJ files. Leave it out.")
    source = Source(
        kind="hrj" if arguments.hrj else "cfiles" if arguments.cfiles else "table" if arguments.table else "mdl",
        folder=arguments.cfiles,
        hrj=arguments.hrj,
        fishery_list=table_at(arguments.fishery_list),
        table=table_at(arguments.table),
        mdl_files=expanded(arguments.combine or [], "MDL"),
        cds=arguments.cds,
        skip=tuple(arguments.skip),
        broods=parse_years(arguments.broods) if arguments.broods else None,
        life_history=arguments.life_history,
    )
    return MdlRecipe(
        stock=arguments.stock,
        strays=arguments.strays,
        layout=arguments.layout,
        source=source,
        first_map=FisheryMap(table_at(arguments.first_map)),
        second_map=FisheryMap(table_at(arguments.second_map)),
        regulations=Regulations(table_at(arguments.regulations), start=arguments.start),
        out_of_base=OutOfBase(
            parse_years(arguments.out_of_base or ""), table_at(arguments.wg4), remedy=arguments.remedy
        ),
    )


def import_legacy(commands: Commands) -> None:
    command = commands.add("import", "turn a Coshak4 OUT file's breadcrumb into a recipe", _import)
    command.add_argument("report", type=Path, metavar="FILE.OUT")


def _import(arguments: Namespace) -> int:
    from chinook_engine.formats.output import write_files
    from chinook_engine.formats.recipe import recipe_text
    from chinook_engine.formats.text import load
    from chinook_engine.running.terminal import write_asking
    from chinook_engine.tools.mdl.legacy import recipe_from_legacy

    recipe, unknown = recipe_from_legacy(load(arguments.report))
    text = "\n".join(["# From a Coshak4 breadcrumb, which leaves these unknown:", *(f"# - {line}" for line in unknown)])
    files = {f"{arguments.report.stem}.toml": f"{text}\n{recipe_text(recipe, arguments.out)}".encode()}
    (path,) = write_asking(
        lambda replace: write_files(arguments.out, files, replace=replace, inputs=[arguments.report]), arguments.replace
    )
    print(f"Wrote {path}", *(f"Unknown: {line}" for line in unknown), sep="\n")
    return 0

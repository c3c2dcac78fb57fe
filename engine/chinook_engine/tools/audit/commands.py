"""`chinook audit`."""

import os
import sys
from argparse import Namespace
from pathlib import Path

from chinook_engine.formats.text import is_folder
from chinook_engine.running.commands import Commands, table_at
from chinook_engine.values.recipe import Recipe


def audit(commands: Commands) -> None:
    summary = "check legacy files against their inputs, or against other files"
    command = commands.add("audit", summary, _audit, writes=False)
    command.add_argument("file", type=Path, metavar="FILE", help="a file or a folder")
    command.add_argument("--mdl", type=Path, metavar="DIR", help="the MDL files that it was made from")
    command.add_argument(
        "--against", type=Path, metavar="FILE", help="a file or folder to compare it with, or an input"
    )
    command.add_argument("--with", dest="also", type=Path, nargs="+", default=[], metavar="PATH", help="more inputs")
    command.add_argument("--fisheries", type=Path, metavar="TABLE", help="the fishery parameters to assume")
    command.add_argument("--tolerance", type=float, help="relative, for --against (default: 1e-6)")
    command.add_argument("--json", action="store_true", help="print the findings as JSON")
    command.add_argument("--out", type=Path, metavar="DIR", help="also write the HTML report and workbook here")
    command.add_argument("--replace", action="store_true", help="replace earlier results without asking")


def _recipe(arguments: Namespace) -> Recipe:
    from chinook_engine.tools.audit.compare import CompareRecipe, are_comparable
    from chinook_engine.tools.audit.workflow import AuditRecipe

    def given(flags: dict[str, object]) -> tuple[str, ...]:
        return tuple(
            flag for flag, value in (flags | {"--replace": arguments.replace and not arguments.out}).items() if value
        )

    against, has_tolerance = arguments.against, arguments.tolerance is not None
    comparable = against and are_comparable(arguments.file, against)
    if comparable and not arguments.mdl:
        return CompareRecipe(
            first=arguments.file,
            second=against,
            tolerance=arguments.tolerance if has_tolerance else CompareRecipe.tolerance,
            unused_flags=given({"--with": arguments.also, "--fisheries": arguments.fisheries}),
        )
    return AuditRecipe(
        folder=arguments.file,
        mdl=arguments.mdl,
        also=(*filter(None, [against]), *arguments.also),
        fisheries=table_at(arguments.fisheries),
        unused_flags=given({"--tolerance": has_tolerance, "--against": comparable and not is_folder(against)}),
    )


def _shows_colour() -> bool:
    """Of Windows' consoles, only those that announce themselves are sure to understand the codes."""
    announced = "WT_SESSION" in os.environ or os.environ.get("TERM", "dumb") != "dumb"
    return announced and sys.stdout.isatty() and not os.environ.get("NO_COLOR")


def _audit(arguments: Namespace) -> int:
    from chinook_engine.formats.audit_report import text_lines
    from chinook_engine.running.registry import workflow_for
    from chinook_engine.running.runner import prepare
    from chinook_engine.running.terminal import write_asking
    from chinook_engine.tools.audit.reporting import FindingsWorkflow

    recipe = _recipe(arguments)
    results = prepare(recipe, arguments.out) if arguments.out else None
    workflow = results.workflow if results else workflow_for(recipe)
    assert isinstance(workflow, FindingsWorkflow)
    written = write_asking(results.write, arguments.replace) if results else []
    if arguments.json:
        sys.stdout.write(workflow.as_json())
    else:
        print(*text_lines(workflow.outcome, colour=_shows_colour()), sep="\n")
        print(*(f"\nWrote {path}" for path in written), sep="", end="\n" * bool(written))
    return int(workflow.found_differences)

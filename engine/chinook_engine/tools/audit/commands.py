"""`chinook audit`."""

import sys
import textwrap
from argparse import Namespace
from pathlib import Path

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
    command.add_argument("--tolerance", type=float, default=1e-6, help="relative, for --against (default: 1e-6)")
    command.add_argument("--json", action="store_true", help="print the findings as JSON")
    command.add_argument("--out", type=Path, metavar="DIR", help="also write the HTML report and workbook here")
    command.add_argument("--replace", action="store_true", help="replace earlier results without asking")


def _audit(arguments: Namespace) -> int:
    from chinook_engine.running.registry import workflow_for
    from chinook_engine.running.runner import prepare
    from chinook_engine.running.terminal import write_asking
    from chinook_engine.tools.audit.compare import CompareRecipe, are_comparable
    from chinook_engine.tools.audit.reporting import FindingsWorkflow
    from chinook_engine.tools.audit.workflow import AuditRecipe

    against = arguments.against
    recipe: Recipe = AuditRecipe(
        folder=arguments.file,
        mdl=arguments.mdl,
        also=(*filter(None, [against]), *arguments.also),
        fisheries=table_at(arguments.fisheries),
    )
    if against and not arguments.mdl and are_comparable(arguments.file, against):
        recipe = CompareRecipe(first=arguments.file, second=against, tolerance=arguments.tolerance)
    results = prepare(recipe, arguments.out) if arguments.out else None
    workflow = results.workflow if results else workflow_for(recipe)
    assert isinstance(workflow, FindingsWorkflow)
    written = write_asking(results.write, arguments.replace) if results else []
    if arguments.json:
        sys.stdout.write(workflow.as_json())
    else:
        print(workflow.verdict)
        for number, finding in enumerate(workflow.findings, 1):
            print(f"\n{number}. {finding.level.capitalize()}: {finding.title}")
            print(
                *textwrap.wrap(finding.detail, 110, initial_indent="   ", subsequent_indent="   "),
                sep="\n",
                end="\n" * bool(finding.detail),
            )
        print(*(f"\nWrote {path}" for path in written), sep="", end="\n" * bool(written))
    return int(workflow.found_differences)

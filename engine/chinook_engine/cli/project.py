"""The commands that work on a project. Each imports what it needs, so that start-up stays quick."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from chinook_engine.running.commands import Commands
from chinook_engine.values.errors import InputError
from chinook_engine.values.project import PROJECT_FILE

MOST_MOVED = 15


def add_project(commands: Commands) -> None:
    build = commands.add("build", "rebuild what is out of date in a project", _build, writes=False)
    build.add_argument("project", type=Path, metavar="PROJECT.toml")
    build.add_argument("--report", action="store_true", help="also write the HTML report of the whole project")
    new = commands.add("project", "start a project, empty or from a folder of legacy files", _new, writes=False)
    new.add_argument("folder", type=Path, metavar="DIR")
    new.add_argument("--from", dest="legacy", type=Path, metavar="LEGACY_DIR", help="MDL, STK and FPA files")
    status = commands.add("status", "say which results of a project or folder are out of date", _status, writes=False)
    status.add_argument("folder", type=Path, metavar="DIR")


def _build(arguments: Namespace) -> int:
    from chinook_engine.formats.out_report import table_lines
    from chinook_engine.tools.project.build import rebuild
    from chinook_engine.tools.project.opened import OpenProject
    from chinook_engine.tools.project.report import write_report
    from chinook_engine.tools.project.states import states
    from chinook_engine.tools.project.views import outside_warning, tally

    project = OpenProject(arguments.project)
    outcome, found = rebuild(project), states(project)
    warnings = [
        f"{s.link.name}: {each.text}" for s in found if s.is_built and s.link and s.record for each in s.record.warnings
    ]
    lines = [f"Warning: {text}" for text in (*filter(None, [outside_warning(project)]), *warnings)]
    lines += (f"Built {project.spelled(link.file)} into {project.spelled(link.folder)}" for link in outcome.built)
    lines += (f"Note: {text}" for text in outcome.remarks)
    if outcome.built and (moved := outcome.journal.moved_table()).rows:
        more = [f"... and {len(moved.rows) - MOST_MOVED} more"] * (len(moved.rows) > MOST_MOVED)
        lines += [
            "",
            "What moved, largest first:",
            *table_lines(replace(moved, rows=moved.rows[:MOST_MOVED])),
            *more,
            "",
        ]
    if arguments.report:
        lines.append(f"Wrote {write_report(project)}")
    print(*lines, tally(found), sep="\n")
    if outcome.errors:
        raise InputError("\n".join(outcome.errors))
    return 0


def _new(arguments: Namespace) -> int:
    from chinook_engine.running.job import Job
    from chinook_engine.tools.project.editing import create
    from chinook_engine.tools.project.legacy import from_legacy

    if arguments.legacy:
        for text in from_legacy(arguments.legacy, arguments.folder, Job()):
            print(f"Warning: {text}")
    else:
        create(arguments.folder)
    print(f"Wrote {arguments.folder / PROJECT_FILE}")
    return 0


def _status(arguments: Namespace) -> int:
    from chinook_engine.formats.out_report import table_lines
    from chinook_engine.running.staleness import status_table
    from chinook_engine.tools.project.opened import OpenProject, project_file
    from chinook_engine.tools.project.states import states
    from chinook_engine.tools.project.views import recipe_table, tally

    file = project_file(arguments.folder)
    if file is None or arguments.folder.is_dir():
        print(*table_lines(status_table(arguments.folder)), sep="\n", end="\n\n" if file else "\n")
    if file:
        found = states(project := OpenProject(file))
        print(*table_lines(recipe_table(project, found)), tally(found), sep="\n")
    return 0

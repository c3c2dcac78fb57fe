"""One printable HTML page that documents a whole calibration."""

import datetime
from collections.abc import Iterator
from dataclasses import replace
from html import escape
from pathlib import Path

from chinook_engine.formats.html_page import html_table, page_bytes
from chinook_engine.formats.output import write_files
from chinook_engine.formats.recipe import path_from
from chinook_engine.formats.svg import figure
from chinook_engine.running.breadcrumb import chosen_lines
from chinook_engine.running.job import Job
from chinook_engine.running.registry import title_of, workflow_for
from chinook_engine.tools.project.opened import RESULTS, OpenProject
from chinook_engine.tools.project.states import State, states
from chinook_engine.tools.project.views import outside_warning, recipe_table, stock_table, tally
from chinook_engine.values.errors import counted
from chinook_engine.values.fields import paths_of, specs
from chinook_engine.values.messages import texts
from chinook_engine.values.project import Shared
from chinook_engine.values.views import Table

REPORT = "report.html"
MOST_PLOTS = 4
_STYLE = """
h2 { border-bottom: 2px solid #0072B2; margin-top: 2em; } h3 { font-size: 1em; margin-bottom: 0.3em; }
.warning { border-left: 5px solid #E69F00; background: #E69F0026; padding: 0.4em 0.8em; }
.hashes td { font: 10px monospace; }
@media print { section { break-before: page; } nav { display: none; } }
"""


def _warning(text: str) -> str:
    return f'<p class="warning">{escape(text)}</p>'


def _in_brief(state: State) -> State:
    """Its own section has the warnings in full."""
    warnings = state.record.warnings if state.record and state.is_built else ()
    return replace(state, why=f"{counted(len(warnings), 'warning')}, in its section") if warnings else state


def _section(project: OpenProject, state: State, job: Job) -> Iterator[str]:
    """Only results that are current are described: the recipe of any other no longer gives them."""
    if not (state.link and state.record and state.is_built):
        yield _warning(f"{state.status.capitalize()}: {state.why}")
        return
    link = state.link
    workflow = workflow_for(link.recipe, job)
    plots = [view for view in workflow.views() if not isinstance(view, Table)]
    yield f"<p>{escape(title_of(link.recipe))}, from {escape(project.spelled(link.file))}.</p>"
    yield from (_warning(f"Warning: {each.text}") for each in state.record.warnings)
    trail = "\n".join(chosen_lines(workflow.trail()))
    yield f"<h3>Choices</h3><pre>{escape(trail)}</pre>"
    yield from map(figure, plots[:MOST_PLOTS])
    if notes := texts(workflow.messages(), "note"):
        yield f"<h3>Notes</h3><ul>{''.join(f'<li>{escape(text)}</li>' for text in notes)}</ul>"
    for title, entries in (("Inputs", state.record.inputs), ("Results", state.record.outputs)):
        paths = ((path_from(entry.name, link.folder), entry.sha256) for entry in entries)
        rows = (
            (project.spelled(path) if path.is_relative_to(project.folder) else path.name, sha256)
            for path, sha256 in paths
        )
        yield f'<h3>{title}</h3><div class="hashes">{html_table(Table.of(title, ["File", "SHA-256"], rows))}</div>'


def write_report(project: OpenProject) -> Path:
    found, job = states(project), project.job
    names = [escape(state.link.name if state.link else state.file.name) for state in found]
    body = [f"<p><b>{escape(tally(found))}</b></p>", *map(_warning, filter(None, [outside_warning(project)]))]
    body.append(f"<nav>{' '.join(f'<a href=#r{n}>{name}</a>' for n, name in enumerate(names))}</nav>")
    shared = Table.of(
        "Shared inputs",
        ["Input", "File"],
        ((specs(Shared)[name].label, path.name) for name, path in paths_of(project.project.shared)),
    )
    brief = list(map(_in_brief, found))
    for table in (shared, stock_table(brief), recipe_table(project, (state for state in brief if not state.is_stock))):
        body += [f"<h2>{table.title}</h2>{html_table(table)}"] * bool(table.rows)
    for n, state in enumerate(found):
        job.progress(n, len(found), state.file.stem)
        body += [
            f'<section id="r{n}"><h2>{names[n]}</h2>',
            *_section(project, state, job.share(n, len(found), state.file.stem)),
            "</section>",
        ]
    page = page_bytes(project.name, {"Date": datetime.date.today().isoformat()}, _STYLE, body)
    return write_files(project.inside(project.folder / RESULTS, "The results folder"), {REPORT: page}, replace=True)[0]

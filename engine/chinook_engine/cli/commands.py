"""One function a command. Each imports its own tool, so that start-up stays quick."""

import sys
import textwrap
from argparse import Namespace
from collections.abc import Callable
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

from chinook_engine.formats.export import csv_text
from chinook_engine.formats.out_report import table_lines
from chinook_engine.formats.output import WouldReplace, write_files
from chinook_engine.formats.recipe import recipe_text
from chinook_engine.formats.text import files_in, load
from chinook_engine.model.errors import InputError, listing
from chinook_engine.model.sources import TableSource
from chinook_engine.model.years import parse_years
from chinook_engine.workflows.hrj_sets import HrjSource
from chinook_engine.workflows.registry import workflow_for
from chinook_engine.workflows.runner import Results, prepare, prepare_file, prepare_replay


def _write(write: Callable[..., list[Path]], replace: bool) -> list[Path]:
    try:
        return write(replace=replace)
    except WouldReplace as error:
        if not (sys.stdin and sys.stdin.isatty()):
            raise
        try:
            answer = input(f"Replace {listing(path.name for path in error.paths)}? [y/N] ")
        except EOFError:
            answer = ""
        if answer.strip().lower() not in ("y", "yes"):
            raise
        return write(replace=True)


def _finish(results: Results, arguments: Namespace) -> int:
    for path in _write(results.write, arguments.replace):
        print(f"Wrote {path}")
    for note in results.notes:
        print(f"Note: {note}")
    return int(results.workflow.found_differences)


def _run(recipe: Any, arguments: Namespace) -> int:
    return _finish(prepare(recipe, arguments.out), arguments)


def _table(path: Path | None) -> TableSource | None:
    return TableSource(path) if path else None


def _expanded(paths: list[Path], extension: str) -> tuple[Path, ...]:
    """Folders and patterns as their files. Windows shells leave *.MDL to the program."""
    found: list[Path] = []
    for path in paths:
        if any(mark in path.name for mark in "*?"):
            found += [file for file in files_in(path.parent) if fnmatch(file.name.lower(), path.name.lower())] or [path]
        else:
            found += files_in(path, extension) if path.is_dir() else [path]
    return tuple(found)


def example(arguments: Namespace) -> int:
    from chinook_engine.example.project import write_example

    _write(lambda replace: write_example(arguments.folder, replace=replace), arguments.replace)
    print(f"Wrote the simulated example to {arguments.folder}. Its README.txt says what to try.")
    return 0


def run(arguments: Namespace) -> int:
    return _finish(prepare_file(arguments.recipe, arguments.out), arguments)


def replay(arguments: Namespace) -> int:
    return _finish(prepare_replay(arguments.report, arguments.out), arguments)


def show(arguments: Namespace) -> int:
    from chinook_engine.workflows.viewer import main_table

    sys.stdout.write(csv_text(main_table(arguments.file), "\n"))
    return 0


def mdl(arguments: Namespace) -> int:
    from chinook_engine.workflows.mdl.recipe import FisheryMap, MdlRecipe, OutOfBase, Source

    if arguments.wg4 and not arguments.out_of_base:
        raise InputError("--wg4 needs --out-of-base, to say which broods to adjust.")
    if (arguments.combine and arguments.broods) or (arguments.cds and (arguments.combine or arguments.hrj)):
        raise InputError("--broods does not apply to MDL files, nor --cds to MDL or HRJ files. Leave it out.")
    source = Source(
        kind="hrj" if arguments.hrj else "cfiles" if arguments.cfiles else "table" if arguments.table else "mdl",
        folder=arguments.cfiles,
        hrj=arguments.hrj,
        fishery_list=_table(arguments.fishery_list),
        table=_table(arguments.table),
        mdl_files=_expanded(arguments.combine or [], "MDL"),
        cds=arguments.cds,
        broods=parse_years(arguments.broods) if arguments.broods else None,
        life_history=arguments.life_history,
    )
    recipe = MdlRecipe(
        stock=arguments.stock,
        strays=arguments.strays,
        layout=arguments.layout,
        source=source,
        first_map=FisheryMap(_table(arguments.first_map)),
        second_map=FisheryMap(_table(arguments.second_map)),
        out_of_base=OutOfBase(parse_years(arguments.out_of_base or ""), _table(arguments.wg4), remedy=arguments.remedy),
    )
    return _run(recipe, arguments)


def status(arguments: Namespace) -> int:
    from chinook_engine.workflows.status import status_table

    print("\n".join(table_lines(status_table(arguments.folder))))
    return 0


def collapse(arguments: Namespace) -> int:
    from chinook_engine.workflows.calibration.recipe import CollapseRecipe, SportAdjustment

    files = _expanded(arguments.files, "MDL")
    return _run(CollapseRecipe(files, not arguments.keep_strata, SportAdjustment(arguments.sport_adjust)), arguments)


def calibrate(arguments: Namespace) -> int:
    from chinook_engine.workflows.calibration.recipe import CalibrationRecipe, Parameters, SportAdjustment, Uncertainty

    recipe = CalibrationRecipe(
        name=arguments.name,
        folder=arguments.folder,
        like=arguments.like,
        stock_table=_table(arguments.stocks),
        sport=SportAdjustment(arguments.sport_adjust),
        parameters=Parameters(_table(arguments.fisheries)),
        uncertainty=Uncertainty() if arguments.resamples is None else Uncertainty(True, arguments.resamples),
    )
    return _run(recipe, arguments)


def _hrj(arguments: Namespace) -> HrjSource:
    return HrjSource(arguments.folder, arguments.files, _table(arguments.fishery_list))


def _index(arguments: Namespace, **more: Any) -> int:
    from chinook_engine.workflows.policy.recipe import FisheryChoice, PolicyRecipe, Selection

    recipe = PolicyRecipe(
        unit=arguments.unit,
        last_year=arguments.last_year,
        hrj=_hrj(arguments),
        fishery=FisheryChoice(arguments.fishery),
        selection=Selection("stf", arguments.stocks) if arguments.stocks else Selection(),
        **more,
    )
    return _run(recipe, arguments)


def spfi(arguments: Namespace) -> int:
    return _index(arguments, catch=arguments.catch)


def rom(arguments: Namespace) -> int:
    from chinook_engine.workflows.policy.recipe import FpaChoice

    return _index(arguments, name=f"{arguments.fishery}_rom", route="rom", fpa=FpaChoice(arguments.stk))


def fp(arguments: Namespace) -> int:
    from chinook_engine.workflows.policy.recipe import FisheryChoice, FpaChoice, FpRecipe

    choice = FpaChoice(arguments.stk, arguments.mdl, decimals=arguments.decimals)
    return _run(FpRecipe(spfi=arguments.spfi, fishery=FisheryChoice(arguments.fishery), fpa=choice), arguments)


def wg4(arguments: Namespace) -> int:
    from chinook_engine.workflows.policy.wg4 import Wg4Recipe

    return _run(
        Wg4Recipe(hrj=_hrj(arguments), catches=_table(arguments.catch), assume_one=arguments.assume_one), arguments
    )


def export(arguments: Namespace) -> int:
    from chinook_engine.workflows.hrj_export import ExportRecipe

    return _run(ExportRecipe(_hrj(arguments), by=arguments.by, file_format=arguments.format), arguments)


def audit(arguments: Namespace) -> int:
    from chinook_engine.workflows.audit.compare import CompareRecipe, are_comparable
    from chinook_engine.workflows.audit.workflow import AuditRecipe

    against = arguments.against
    recipe: Any = AuditRecipe(
        folder=arguments.file,
        mdl=arguments.mdl,
        also=(*filter(None, [against]), *arguments.also),
        fisheries=_table(arguments.fisheries),
    )
    if against and not arguments.mdl and are_comparable(arguments.file, against):
        recipe = CompareRecipe(first=arguments.file, second=against, tolerance=arguments.tolerance)
    results = prepare(recipe, arguments.out) if arguments.out else None
    workflow: Any = results.workflow if results else workflow_for(recipe)
    written = _write(results.write, arguments.replace) if results else []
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


def import_legacy(arguments: Namespace) -> int:
    from chinook_engine.workflows.mdl.legacy import recipe_from_legacy

    recipe, unknown = recipe_from_legacy(load(arguments.report))
    text = "\n".join(["# From a Coshak4 breadcrumb, which leaves these unknown:", *(f"# - {line}" for line in unknown)])
    files = {f"{arguments.report.stem}.toml": f"{text}\n{recipe_text(recipe, arguments.out)}".encode()}
    (path,) = _write(
        lambda replace: write_files(arguments.out, files, replace=replace, inputs=[arguments.report]), arguments.replace
    )
    print(f"Wrote {path}", *(f"Unknown: {line}" for line in unknown), sep="\n")
    return 0


def era(arguments: Namespace) -> int:
    from chinook_engine.workflows.era.recipe import EraRecipe

    return _run(
        EraRecipe(
            stocks=tuple(arguments.stocks),
            strays=arguments.strays,
            releases=_table(arguments.releases),
            hrj=_hrj(arguments),
        ),
        arguments,
    )


def sace(arguments: Namespace) -> int:
    from chinook_engine.workflows.sace.recipe import Filling, SaceRecipe

    return _run(
        SaceRecipe(runs=_table(arguments.runs), hrj=_hrj(arguments), filling=Filling(gaps=arguments.gaps)), arguments
    )

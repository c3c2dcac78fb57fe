"""The command line's grammar."""

import argparse
from pathlib import Path
from typing import Any

from chinook_engine.model.version import VERSION


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="chinook",
        description="Build and audit Chinook Model input files. For the window, run chinook-desktop.",
        epilog="Exit status: 0 done, 1 an audit found differences, 2 bad input.",
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"Chinook Desktop {VERSION}")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for add in (_general, _mdl, _calibration, _policy, _audit, _explorer):
        add(commands)
    return top


def _command(commands: Any, name: str, summary: str, *, writes: bool = True) -> argparse.ArgumentParser:
    command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
    if writes:
        command.add_argument("--out", type=Path, required=True, metavar="DIR", help="folder for the results")
        command.add_argument("--replace", action="store_true", help="replace earlier results without asking")
    return command


def _general(commands: Any) -> None:
    example = _command(commands, "example", "write the simulated example project", writes=False)
    example.add_argument("folder", type=Path, metavar="DIR")
    example.add_argument("--replace", action="store_true", help="replace changed files without asking")
    _command(commands, "run", "run any recipe").add_argument("recipe", type=Path, metavar="RECIPE.toml")
    _command(commands, "replay", "rebuild the results of an OUT report").add_argument(
        "report", type=Path, metavar="FILE.OUT"
    )
    _command(commands, "show", "print any supported file as CSV", writes=False).add_argument(
        "file", type=Path, metavar="FILE"
    )
    _command(commands, "status", "list the results in a folder whose inputs have changed", writes=False).add_argument(
        "folder", type=Path, metavar="DIR"
    )


def _mdl(commands: Any) -> None:
    mdl = _command(commands, "mdl", "build an MDL file from tag recoveries (Coshak4)")
    source = mdl.add_mutually_exclusive_group(required=True)
    source.add_argument("--hrj", type=Path, metavar="FILE")
    source.add_argument("--cfiles", type=Path, metavar="DIR")
    source.add_argument("--table", type=Path, metavar="FILE", help="a long table of recoveries")
    source.add_argument("--combine", type=Path, nargs="+", metavar="MDL", help="MDL files to combine")
    mdl.add_argument("--stock", required=True, help="stock code; also the extension of its C-files")
    mdl.add_argument("--broods", metavar="YEARS", help="such as 1975-1977 (default: all; for HRJ, the base period's)")
    mdl.add_argument("--cds", type=Path, metavar="FILE", help="a list of the tag codes to use")
    mdl.add_argument("--life-history", choices=("fall", "yearling"), help="needed when the ages leave it open")
    mdl.add_argument("--fishery-list", type=Path, metavar="TABLE", help="for an HRJ file without 79 fisheries")
    mdl.add_argument("--strays", choices=("escapement", "drop", "keep"), default="escapement")
    mdl.add_argument("--first-map", type=Path, metavar="TABLE")
    mdl.add_argument("--second-map", type=Path, metavar="TABLE")
    mdl.add_argument("--out-of-base", metavar="YEARS", help="broods to adjust with --wg4")
    mdl.add_argument("--wg4", type=Path, metavar="TABLE")
    mdl.add_argument("--remedy", choices=("stop", "instantaneous", "cap"), default="stop", help="if a rate passes 1")
    mdl.add_argument("--layout", choices=("decimal", "integer", "both"), default="decimal")


def _calibration(commands: Any) -> None:
    collapse = _command(commands, "collapse", "collapse MDL files from 56 columns to 48 fisheries")
    collapse.add_argument("files", type=Path, nargs="+", metavar="MDL", help="files, folders or patterns")
    collapse.add_argument("--keep-strata", action="store_true", help="with --sport-adjust: adjust without collapsing")
    calibrate = _command(commands, "calibrate", "build the STK and BSE files from MDL files (CalibQB6)")
    calibrate.add_argument("folder", type=Path, metavar="MDL_DIR")
    calibrate.add_argument("--like", type=Path, metavar="LEGACY.STK", help="take its stock order and initial cohorts")
    calibrate.add_argument("--stocks", type=Path, metavar="TABLE", help="the stock table, needed for a BSE file")
    calibrate.add_argument("--fisheries", type=Path, metavar="TABLE", help="fishery parameters")
    calibrate.add_argument("--resamples", type=int, metavar="N", help="give 90%% intervals from N resamples")
    calibrate.add_argument("--name", default="calibration", help="name of the files")
    for command in (collapse, calibrate):
        command.add_argument("--sport-adjust", action="store_true", help="set NBC and WCVI AABM sport from troll")


def _hrj_command(commands: Any, name: str, summary: str) -> argparse.ArgumentParser:
    command = _command(commands, name, summary)
    command.add_argument("folder", type=Path, metavar="HRJ_DIR")
    command.add_argument("--files", choices=("B1", "C1", "preferred"), default="B1", help="which HRJ files to use")
    command.add_argument("--fishery-list", type=Path, metavar="TABLE", help="for files without 79 fisheries")
    return command


def _policy(commands: Any) -> None:
    spfi = _hrj_command(commands, "spfi", "compute a troll fishery's SPFI")
    spfi.add_argument("--stocks", type=Path, required=True, metavar="STF")
    spfi.add_argument("--catch", type=Path, required=True, metavar="CAT")
    rom = _hrj_command(commands, "rom", "compute a troll fishery's ratio of means, and its FPA file")
    rom.add_argument("--stocks", type=Path, metavar="STF", help="default: the stock-ages that meet the criteria")
    rom.add_argument("--stk", type=Path, metavar="STK", help="stock order of the FPA file (default: the 41 stocks)")
    for command in (spfi, rom):
        command.add_argument("--unit", choices=("aeq_catch", "aeq_total", "catch", "total"), default="aeq_catch")
        command.add_argument("--last-year", type=int, metavar="YEAR")
    fp = _command(commands, "fp", "turn an SPFI file into an FPA file")
    fp.add_argument("--spfi", type=Path, required=True, metavar="CSV")
    fp.add_argument("--stk", type=Path, required=True, metavar="STK")
    fp.add_argument("--mdl", type=Path, required=True, metavar="DIR")
    fp.add_argument("--decimals", type=int, metavar="N", help="round the scalars (default: 15 digits)")
    for command in (spfi, rom, fp):
        command.add_argument("--fishery", type=str.lower, choices=("seak", "nbc", "wcvi"), required=True)
    wg4 = _hrj_command(commands, "wg4", "build a WG4 table for the out-of-base adjustment")
    wg4.add_argument("--catch", type=Path, metavar="TABLE", help="catch by fishery and year, for sparse fisheries")
    wg4.add_argument("--assume-one", action="store_true", help="use 1 where there is still no index")
    export = _hrj_command(commands, "export", "write HRJ files as tidy tables")
    export.add_argument("--by", choices=("brood", "year"), default="brood")
    export.add_argument("--format", choices=("csv", "xlsx", "sqlite"), default="csv")


def _audit(commands: Any) -> None:
    audit = _command(commands, "audit", "check legacy files against their inputs, or against other files", writes=False)
    audit.add_argument("file", type=Path, metavar="FILE", help="a file or a folder")
    audit.add_argument("--mdl", type=Path, metavar="DIR", help="the MDL files that it was made from")
    audit.add_argument("--against", type=Path, metavar="FILE", help="a file or folder to compare it with, or an input")
    audit.add_argument("--with", dest="also", type=Path, nargs="+", default=[], metavar="PATH", help="more inputs")
    audit.add_argument("--fisheries", type=Path, metavar="TABLE", help="the fishery parameters to assume")
    audit.add_argument("--tolerance", type=float, default=1e-6, help="relative, for --against (default: 1e-6)")
    audit.add_argument("--json", action="store_true", help="print the findings as JSON")
    audit.add_argument("--out", type=Path, metavar="DIR", help="also write the HTML report and workbook here")
    audit.add_argument("--replace", action="store_true", help="replace earlier results without asking")
    legacy = _command(commands, "import", "turn a Coshak4 OUT file's breadcrumb into a recipe")
    legacy.add_argument("report", type=Path, metavar="FILE.OUT")
    legacy.set_defaults(command="import_legacy")


def _explorer(commands: Any) -> None:
    era = _hrj_command(commands, "era", "exploitation rates, distributions, maturation, survival and ISBM indices")
    era.add_argument("--stocks", nargs="+", default=[], metavar="CODE", help="default: all")
    era.add_argument("--strays", choices=("escapement", "mortality", "ignore"), default="escapement")
    era.add_argument("--releases", type=Path, metavar="TABLE", help="tagged releases, for survival")
    sace = _hrj_command(commands, "sace", "maturation rates of stock aggregates")
    sace.add_argument("--runs", type=Path, required=True, metavar="FILE", help="a table or an FCS file")
    sace.add_argument("--gaps", choices=("leave", "regression", "average"), default="leave")

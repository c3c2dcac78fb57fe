"""The arguments of every command that reads a folder of HRJ files."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from chinook_engine.running.commands import add_skip, table_at
from chinook_engine.values.sources import HrjSource


def with_hrj_folder(command: ArgumentParser) -> ArgumentParser:
    command.add_argument("folder", type=Path, metavar="HRJ_DIR")
    command.add_argument("--files", choices=("B1", "C1", "preferred"), default="B1", help="which HRJ files to use")
    command.add_argument("--fishery-list", type=Path, metavar="TABLE", help="for files without 79 fisheries")
    add_skip(command)
    return command


def hrj_source(arguments: Namespace) -> HrjSource:
    return HrjSource(arguments.folder, arguments.files, table_at(arguments.fishery_list), tuple(arguments.skip))

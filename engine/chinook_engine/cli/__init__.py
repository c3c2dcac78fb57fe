"""The `chinook` command. Exit status: 0 done, 1 an audit found differences, 2 bad input, 3 a fault of ours."""

import atexit
import gc
import io
import os
import sys
import traceback
from argparse import ArgumentParser
from collections.abc import Sequence

from chinook_engine.cli.general import add_general, run_recipe
from chinook_engine.cli.project import add_project
from chinook_engine.running.commands import Commands
from chinook_engine.running.registry import TOOLS
from chinook_engine.values.errors import InputError
from chinook_engine.values.threads import use_one_blas_thread
from chinook_engine.values.version import VERSION

BAD_INPUT, FAULT = 2, 3


def parser() -> ArgumentParser:
    top = ArgumentParser(
        prog="chinook",
        description="From tag recoveries to Chinook catch limits. For the window, run chinook-desktop.",
        epilog="Exit status: 0 done, 1 an audit found differences, 2 bad input, 3 an unexpected error.",
        allow_abbrev=False,
    )
    top.add_argument("--version", action="version", version=f"Chinook Desktop {VERSION}")
    commands = Commands(top, run_recipe)
    add_project(commands)
    add_general(commands)
    for tool in TOOLS.values():
        tool.add_commands(commands)
    return top


def _collect_less_often() -> None:
    """Imports make many lasting objects and no garbage, and nothing needs collecting once the process ends."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:
        _collect_less_often()
    for stream in (sys.stdout, sys.stderr):
        # A redirected stream on Windows has the ANSI code page, which lacks most letters.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    arguments = parser().parse_args(argv)
    use_one_blas_thread()
    try:
        return arguments.act(arguments)
    except InputError as error:
        print(f"chinook: {error}", file=sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        print(f"chinook: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print("chinook: stopped.", file=sys.stderr)
        return 130
    except Exception:  # left to Python it would exit 1, which says that an audit found differences
        print(f"chinook: an unexpected error in Chinook Desktop {VERSION}. To report it, copy this:", file=sys.stderr)
        traceback.print_exc()
        return FAULT

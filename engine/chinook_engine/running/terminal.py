"""Writing results from the command line, which may ask before it replaces a file."""

import sys
from collections.abc import Callable
from pathlib import Path

from chinook_engine.formats.output import WouldReplace
from chinook_engine.running.runner import Results
from chinook_engine.values.errors import listing


def write_asking(write: Callable[..., list[Path]], replace: bool) -> list[Path]:
    try:
        return write(replace=replace)
    except WouldReplace as error:
        if not (sys.stdin and sys.stdin.isatty()):
            raise
        try:
            answer = input(f"Replace {listing(path.name for path in error.paths)}? {error.remark}".strip() + " [y/N] ")
        except EOFError:
            answer = ""
        if answer.strip().lower() not in ("y", "yes"):
            raise
        return write(replace=True)


def finish(results: Results, *, replace: bool) -> int:
    """Give the warnings, write the results, and return the exit status."""
    for message in results.messages:
        if message.is_warning:
            print(message)
    for path in write_asking(results.write, replace):
        print(f"Wrote {path}")
    for message in results.messages:
        if not message.is_warning:
            print(message)
    return int(results.workflow.found_differences)

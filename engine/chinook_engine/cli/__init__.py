"""The `chinook` command. Exit status: 0 done, 1 an audit found differences, 2 bad input."""

import io
import os
import sys
from collections.abc import Sequence

from chinook_engine.cli.arguments import parser
from chinook_engine.model.errors import InputError
from chinook_engine.model.threads import use_one_blas_thread

BAD_INPUT = 2


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        # A redirected stream on Windows has the ANSI code page, which lacks most letters.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    arguments = parser().parse_args(argv)
    use_one_blas_thread()
    from chinook_engine.cli import commands

    try:
        return getattr(commands, arguments.command)(arguments)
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

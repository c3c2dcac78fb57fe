"""Chinook Desktop's engine. The names in `__all__` are its whole public API; its subpackages may change."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from chinook_engine.values.errors import InputError
from chinook_engine.values.messages import Message
from chinook_engine.values.version import VERSION as __version__

if TYPE_CHECKING:
    import pandas

    from chinook_engine.running.runner import Results

__all__ = ["InputError", "__version__", "read", "read_frame", "replay", "run"]


def _log(messages: Iterable[Message]) -> None:
    """Unless the program has set up logging, warnings go to standard error and notes nowhere."""
    import logging

    for message in messages:
        logging.getLogger(__name__).log(logging.WARNING if message.is_warning else logging.INFO, "%s", message)


def _write(results: "Results", replace: bool) -> list[Path]:
    _log(results.messages)
    return results.write(replace=replace)


def run(recipe: str | os.PathLike[str], out: str | os.PathLike[str], *, replace: bool = False) -> list[Path]:
    """Run a recipe file, the recipe in an OUT report, or all of a project, and return the files written.

    >>> run("example/mdl-base-period.toml", "results")  # doctest: +SKIP
    """
    from chinook_engine.tools.project.running import prepare_each

    return [path for results in prepare_each(Path(recipe), Path(out)) for path in _write(results, replace)]


def replay(report: str | os.PathLike[str], out: str | os.PathLike[str], *, replace: bool = False) -> list[Path]:
    """Rebuild an OUT report's results, or raise `InputError` naming the input that changed.

    >>> replay("results/ALD.OUT", "again")  # doctest: +SKIP
    """
    from chinook_engine.running.replay import prepare_replay

    return _write(prepare_replay(Path(report), Path(out)), replace)


def read(path: str | os.PathLike[str]) -> list[dict[str, Any]]:
    """Any supported file as rows, with the columns that `chinook show` prints.

    >>> read("results/ALD.MDL")[0]["Fishery"]  # doctest: +SKIP
    """
    from chinook_engine.tools.viewer.views import main_table

    table, messages = main_table(Path(path))
    _log(messages)
    return [dict(zip(table.columns, row, strict=True)) for row in table.rows]


def read_frame(path: str | os.PathLike[str]) -> "pandas.DataFrame":
    """Any supported file as a pandas table, with the columns of `read`. Tag codes are text, with their leading zeros.

    >>> read_frame("results/recoveries.csv").groupby("fishery").recoveries.sum()  # doctest: +SKIP
    """
    from chinook_engine.tools.viewer.frames import file_frame

    frame, messages = file_frame(Path(path))
    _log(messages)
    return frame

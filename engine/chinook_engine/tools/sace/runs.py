"""SACE's terminal runs. An FCS file that the model can read is read as the model reads it."""

from contextlib import suppress
from dataclasses import dataclass

from chinook_engine.formats.model.fcs import Fcs, read_model_fcs
from chinook_engine.formats.runs import Runs, read_runs
from chinook_engine.formats.text import Document
from chinook_engine.values.errors import InputError
from chinook_engine.values.model import AGES
from chinook_engine.values.model_rows import BY_AGE, RunKind
from chinook_engine.values.sources import TableSource


@dataclass(frozen=True, eq=False)
class GivenRuns:
    runs: Runs
    in_model_ages: bool = False
    """Every stock's ages are called 2 to 5, yearlings' too. Otherwise they are true ages."""
    kinds: tuple[RunKind, ...] = ()
    with_zeros: tuple[str, ...] = ()
    """The stocks with a 0, which in an FCS file is no observation."""

    def at_true_ages(self, stock: str, first_age: int) -> dict[int, dict[int, float]]:
        older = first_age - AGES[0] if self.in_model_ages else 0
        return {year: {age + older: run for age, run in by_age.items()} for year, by_age in self.runs[stock].items()}


def _of_fcs(fcs: Fcs) -> GivenRuns:
    runs: Runs = {}
    with_zeros: dict[str, None] = {}
    for row in fcs.runs.rows:
        by_age = {age: getattr(row, name) for age, name in zip(AGES, BY_AGE, strict=True)}
        years, values = runs.setdefault(row.stock, {}), (*by_age.values(), row.total)
        if any(values):
            years[row.year] = {age: run for age, run in by_age.items() if run}
        if 0 in values:
            with_zeros[row.stock] = None
    return GivenRuns(runs, True, fcs.kinds.rows, tuple(with_zeros))


def read_given_runs(document: Document, source: TableSource) -> GivenRuns:
    """A table, or an FCS file with ages outside the model's, has true ages."""
    if not document.is_workbook:
        with suppress(InputError):
            return _of_fcs(read_model_fcs(document))
    return GivenRuns(read_runs(document, source))

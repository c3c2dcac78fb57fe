"""Files as labelled blocks of numbers, so that two can be aligned by name and year."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chinook_engine.data.fisheries import ERA_NAMES, MODEL_NAMES, names_for, standard_names
from chinook_engine.data.stocks import standard_code
from chinook_engine.formats.mdl import CFile
from chinook_engine.tools.audit import model_grids
from chinook_engine.tools.audit.inventory import Item
from chinook_engine.values.arrays import Array
from chinook_engine.values.calibration import Stk
from chinook_engine.values.charts import age_names
from chinook_engine.values.fisheries import ESCAPEMENT, name_key
from chinook_engine.values.hrj import QUANTITIES, Hrj
from chinook_engine.values.policy import Fpa, SpfiTable
from chinook_engine.values.recoveries import Mdl
from chinook_engine.values.views import Cell

KINDS = ("mdl", "stk", "fpa", "hrj", "spfi", "cfile", *model_grids.KINDS)
AXES = {
    "mdl": ("Age", "Fishery", "Detail"),
    "cfile": ("Age", "Fishery", "Detail"),
    "stk": ("Stock", "Fishery or quantity", "Age"),
    "fpa": ("Stock", "Year", "Age"),
    "hrj": ("Brood", "Fishery", "Quantity"),
    "spfi": ("Stratum", "Year", "Detail"),
}


@dataclass(frozen=True, eq=False)
class Grid:
    """Three labelled axes. A heat map shows the first two. NaN is a value that the file does not have."""

    labels: tuple[Sequence[str], Sequence[str], Sequence[str]]
    values: Array

    def spread_over(self, labels: Sequence[Sequence[str]]) -> Array:
        spread = np.full([len(axis) for axis in labels], np.nan)
        positions = ({name: i for i, name in enumerate(axis)} for axis in labels)
        spread[np.ix_(*([at[name] for name in own] for at, own in zip(positions, self.labels, strict=True)))] = (
            self.values
        )
        return spread


def align(first: Grid, second: Grid) -> tuple[list[list[str]], Array, Array]:
    labels = [list(dict.fromkeys([*a, *b])) for a, b in zip(first.labels, second.labels, strict=True)]
    labels = [sorted(axis) if all(name.isdigit() for name in axis) else axis for axis in labels]
    return labels, first.spread_over(labels), second.spread_over(labels)


def _fisheries(count: int, usual: tuple[str, ...]) -> list[str]:
    """Files with other counts have other lists, so their numbers must not line up."""
    return [name if count == len(usual) else f"{name} of {count}" for name in names_for(count, usual)]


def _header(content: object) -> dict[str, Cell]:
    """What a file says beside its grid, and a later step relies on."""
    if isinstance(content, Mdl):
        return {"Number tagged": content.tagged, "Number released": content.released, "Maximum age": content.max_age}
    if isinstance(content, CFile):
        group = content.group
        return {"Brood": group.brood, "Number tagged": group.tagged, "Number released": group.released}
    return {"Fishery number": content.fishery} if isinstance(content, Fpa) else {}


def other_headers(first: Item[object], second: Item[object]) -> dict[str, tuple[Cell, Cell]]:
    """Of two files of one kind, the figures that differ."""
    ones, others = _header(first.content), _header(second.content)
    return {name: (value, others[name]) for name, value in ones.items() if value != others[name]}


def grid_of(item: Item[object], stocks: Sequence[str] = ()) -> Grid:
    """`stocks` names an FPA file's blocks."""
    c = item.content
    if item.kind in model_grids.KINDS:
        return Grid(*model_grids.labelled(c))
    if isinstance(c, Mdl):
        return Grid(
            (age_names(None), [*map(name_key, standard_names(c.fisheries)[0]), ESCAPEMENT], [""]), c.counts[..., None]
        )
    if isinstance(c, CFile):
        ages = [f"Age {c.group.first_age + row}" for row in range(len(c.group.counts))]
        return Grid((ages, [*map(name_key, c.fisheries), ESCAPEMENT], [""]), c.group.counts[..., None])
    if isinstance(c, Stk):
        columns = ["Initial cohort", "Maturation", "AEQ", *_fisheries(c.rates.shape[-1], MODEL_NAMES)]
        values = np.concatenate(
            [np.stack([c.initial_cohort, c.maturation, c.aeq], axis=1), c.rates.swapaxes(1, 2)], axis=1
        )
        return Grid((list(map(standard_code, c.stocks)), columns, age_names(None)), values)
    if isinstance(c, Fpa):
        names = [standard_code(stocks[n - 1]) if 0 < n <= len(stocks) else f"Block {n}" for n in c.blocks]
        return Grid((names, list(map(str, c.years)), age_names(None)), np.array(list(c.blocks.values())).swapaxes(1, 2))
    if isinstance(c, SpfiTable):
        names = ["SPFI", *map(name_key, c.strata)]
        apart = [name + f" ({names[:i].count(name) + 1})" * (name in names[:i]) for i, name in enumerate(names)]
        return Grid(
            (apart, list(map(str, c.years)), [""]),
            np.vstack([c.index, c.by_stratum.T])[..., None],
        )
    assert isinstance(c, Hrj)
    escapement = np.where((np.array(QUANTITIES) == "catch")[:, None, None], c.escapement, np.nan)
    values = np.where(c.seen[..., None], np.concatenate([c.values, escapement[..., None]], axis=-1), np.nan)
    details = [f"{name}, age {age}" for name in QUANTITIES for age in c.ages]
    columns = [*_fisheries(c.fishery_count, ERA_NAMES), ESCAPEMENT]
    return Grid(
        (list(map(str, c.broods)), columns, details),
        values.transpose(1, 3, 0, 2).reshape(len(c.broods), len(columns), -1),
    )

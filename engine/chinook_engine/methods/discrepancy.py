"""How far an STK is from a recalculation under a given account of how it was made, and how that moves with the account.

Axes: s stock, a age row, f fishery. Residuals are in units of tolerance, so that within ±1 is agreement.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from chinook_engine.methods.cohort import Cohort, cohort_analysis, terminal_cells
from chinook_engine.values.arrays import ROWS, Array, ratio
from chinook_engine.values.calibration import Stk
from chinook_engine.values.recoveries import Fish
from chinook_engine.values.regulations import Rules

TOLERANCE = 2e-5
"""Relative for rates, absolute for maturation and AEQ. CalibQB6's own iteration stops up to 7e-6 short."""
MDL_ROUNDING = 1e-6
"""An MDL file's last decimal, which matters in cells with a fraction of a fish."""
PARAMETERS = ROWS + 2
"""Of each fishery: four PNV, release mortality and drop-off."""
_STEP = 1e-6


def encode(values: Array) -> Array:
    """Parameters with PNV as log(1 − PNV), in which a rate's logarithm is linear."""
    return np.concatenate([np.log1p(-np.minimum(values[:ROWS], 0.9999)), values[ROWS:]])


def decode(coded: Array) -> Array:
    return np.concatenate([-np.expm1(coded[..., :ROWS, :]), coded[..., ROWS:, :]], axis=-2)


@dataclass(frozen=True, eq=False)
class Account:
    """One story of how an STK was made."""

    file: Array
    """`[s]`: which MDL file."""
    scale: Array
    """`[s, f]`: a factor on the recoveries."""
    flags: Array
    """`[s, f]`: terminal at every age."""
    net_row: Array
    """`[s]`: the row, from 0, at which ocean net catch turns terminal."""
    coded: Array
    """`[parameter, f]`, as `encode` gives them."""

    def with_cell(self, field: str, where: object, value: object) -> "Account":
        values = getattr(self, field).copy()
        values[where] = value
        return replace(self, **{field: values})


@dataclass(frozen=True, eq=False)
class Slopes:
    """One stock's residuals, and their change with each of its fished `columns`."""

    columns: Array
    residual: Array
    by_scale: Array
    """`[column, residual]`, for the logarithm of the scale."""
    by_parameter: Array
    """`[parameter, column, residual]`."""
    flag_flipped: Array
    """`[column, residual]`: the residuals themselves, with that flag the other way."""
    by_net_row: Array
    """`[row, residual]`: likewise, for each row at which nets could turn terminal."""


class Discrepancy:
    def __init__(self, stk: Stk, files: Array, is_ocean_net: Array) -> None:
        """`files[file, a, f]` holds every MDL file at hand, with escapement last."""
        self.stk, self.files = stk, files
        self._kinds = np.where(is_ocean_net, "ocean net", "")
        self._slopes: dict[int, tuple[bytes, Slopes]] = {}

    @cached_property
    def stocks(self) -> Array:
        return np.arange(len(self.stk.stocks))

    def _analyse(
        self,
        counts: Array,
        scale: Array,
        flags: Array,
        net_row: Array,
        coded: Array,
        columns: Array | slice = slice(None),
    ) -> Cohort:
        fish, values = Fish.from_columns(counts), decode(coded)
        terminal = terminal_cells(self._kinds[columns], net_row) | flags[..., None, :]
        rules = Rules(terminal, values[..., :ROWS, :], values[..., ROWS : ROWS + 1, :], values[..., ROWS + 1 :, :])
        catch = fish.catch[..., columns] * scale[..., None, :]
        catch = np.broadcast_to(catch, np.broadcast_shapes(catch.shape, rules.pnv.shape))
        return cohort_analysis(Fish(catch, fish.escapement), rules)

    def cohort(self, account: Account) -> Cohort:
        return self._analyse(self.files[account.file], account.scale, account.flags, account.net_row, account.coded)

    def _residuals(self, cohort: Cohort, s: Array | int, catch: Array, columns: Array | slice = slice(None)) -> Array:
        """Rates, then maturation. A rate that only one side has counts as a factor of e."""
        ours, theirs = cohort.exploitation, self.stk.rates[s][..., columns]
        both = (ours > 0) & (theirs > 0)
        gap = np.where(both, np.log(np.where(both, ratio(theirs, ours), 1)), ours != theirs)
        rates = gap / (TOLERANCE + np.where(both, ratio(MDL_ROUNDING, np.abs(catch)), 0))
        maturation = (self.stk.maturation[s] - cohort.maturation) / TOLERANCE
        return np.concatenate([rates.reshape(*rates.shape[:-2], -1), maturation], axis=-1)

    def residuals(self, account: Account) -> Array:
        """`[..., s, residual]`. The account's scale and parameters may have leading axes."""
        return self._residuals(self.cohort(account), self.stocks, self.files[account.file, :, :-1])

    def with_files(self, account: Account, s: int, files: Array) -> Array:
        """One stock's residuals, had it been made from each of these files."""
        cohort = self._analyse(self.files[files], account.scale[s], account.flags[s], account.net_row[s], account.coded)
        return self._residuals(cohort, s, self.files[files, :, :-1])

    def agrees(self, account: Account) -> Array:
        return np.asarray((np.abs(self.residuals(account)) <= 1).all(axis=-1))

    def cell_counts(self, account: Account) -> Array:
        return ((self.stk.rates != 0) | (self.files[account.file, :, :-1] != 0)).sum(axis=(1, 2)) + ROWS - 1

    def slopes(self, account: Account, s: int) -> Slopes:
        key = b"".join(
            np.asarray(part).tobytes()
            for part in (account.file[s], account.scale[s], account.flags[s], account.net_row[s], account.coded)
        )
        if s not in self._slopes or self._slopes[s][0] != key:
            self._slopes[s] = key, self._try_each_change(account, s)
        return self._slopes[s][1]

    def _try_each_change(self, account: Account, s: int) -> Slopes:
        """One batch of cohort analyses, on only the fisheries that this stock has."""
        counts = self.files[account.file[s]]
        columns = np.flatnonzero(counts[:, :-1].any(axis=0) | self.stk.rates[s].any(axis=0))
        n = len(columns)
        ends = np.cumsum([1, n, PARAMETERS * n, n, ROWS + 1])
        scale, flags, net_row, coded = (
            np.repeat(np.asarray(part)[None], ends[-1], axis=0)
            for part in (
                account.scale[s, columns],
                account.flags[s, columns],
                account.net_row[s],
                account.coded[:, columns],
            )
        )
        scale[ends[0] : ends[1]] *= np.exp(_STEP * np.eye(n))
        coded[ends[1] : ends[2]] += _STEP * np.eye(PARAMETERS * n).reshape(PARAMETERS * n, PARAMETERS, n)
        flags[ends[2] : ends[3]] ^= np.eye(n, dtype=bool)
        net_row[ends[3] :] = np.arange(ROWS + 1)
        tried = self._residuals(
            self._analyse(counts, scale, flags, net_row, coded, columns), s, counts[:, columns], columns
        )
        (now,), by_scale, by_parameter, flipped, by_net_row = np.split(tried, ends[:-1])
        return Slopes(
            columns,
            now,
            (by_scale - now) / _STEP,
            ((by_parameter - now) / _STEP).reshape(PARAMETERS, n, len(now)),
            flipped,
            by_net_row,
        )


def within_bounds(coded: Array) -> Array:
    """Just wide enough to let a fit reach a true value of zero from either side."""
    return np.concatenate([np.clip(coded[:ROWS], np.log(2e-3), 0.02), np.clip(coded[ROWS:], -0.02, 1.2)])


def misfit(residuals: Array, cells: Array | int) -> Array:
    """The sum of squares, with a floor at the legacy program's own noise."""
    return (residuals**2).sum(axis=-1) + 0.01 * cells


def refit(problem: Discrepancy, account: Account, free_scales: Array, free_parameters: Array) -> Account:
    """Gauss-Newton on the free values. Stocks that fit badly count for little, so they cannot bias shared values."""
    scaled, shared = np.argwhere(free_scales), np.argwhere(free_parameters)
    columns, which = np.unique(scaled[:, 1], return_inverse=True)
    cells = problem.cell_counts(account)
    for _ in range(12 if len(scaled) + len(shared) else 0):
        # Stocks are independent, so one trial moves a fishery's scale in all of them at once.
        trials = 1 + len(columns) + len(shared)
        scale, coded = (np.repeat(part[None], trials, axis=0) for part in (account.scale, account.coded[None]))
        scale[1 + np.arange(len(columns)), :, columns] *= np.exp(_STEP)
        coded[1 + len(columns) + np.arange(len(shared)), 0, shared[:, 0], shared[:, 1]] += _STEP
        tried = problem.residuals(replace(account, scale=scale, coded=coded))
        weight = np.sqrt(cells / misfit(tried[0], cells))[:, None]
        now, slopes = tried[0] * weight, (tried[1:] - tried[0]) / _STEP * weight
        own, common = slopes[which, scaled[:, 0]], slopes[len(columns) :]
        same_stock = scaled[:, :1] == scaled[:, 0]
        cross = np.einsum("ir,pir->ip", own, common[:, scaled[:, 0]])
        normal = np.block([[own @ own.T * same_stock, cross], [cross.T, np.einsum("psr,qsr->pq", common, common)]])
        gradient = np.concatenate([(own * now[scaled[:, 0]]).sum(axis=1), np.einsum("psr,sr->p", common, now)])
        size = np.sqrt(np.diag(normal)) + 1e-9
        step = np.clip(
            -np.linalg.solve(normal / np.outer(size, size) + 1e-10 * np.eye(len(size)), gradient / size) / size, -2, 2
        )
        scale, coded = account.scale.copy(), account.coded.copy()
        scale[free_scales] = np.clip(scale[free_scales] * np.exp(step[: len(scaled)]), 1e-6, 1e6)
        coded[free_parameters] += step[len(scaled) :]
        account = replace(account, scale=scale, coded=within_bounds(coded))
        if np.abs(step * size).max() < 0.05:
            break
    return account

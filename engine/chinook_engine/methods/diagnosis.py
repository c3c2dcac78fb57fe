"""Reduce an STK's differing cells to the few causes that account for them.

Causes are added greedily and refitted together until every stock agrees. Legacy output is exact to seven digits, so a
wrong guess returns to its usual value once the right one is in, and is then dropped. What is left has been confirmed by
recalculation: the stocks agree with it, and do not without it.
"""

import copy
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from chinook_engine.methods.discrepancy import PARAMETERS, Account, Discrepancy, Slopes, misfit, refit
from chinook_engine.values.arrays import ROWS, Array, ratio

MOST_ROUNDS = 10
PENALTY = 6.0
"""The log-likelihood that each new value must earn."""
LOOK_AHEAD = 4
SAME_FACTOR = 3e-4


@dataclass(frozen=True)
class _Move:
    gain: float
    field: str
    where: object
    value: object = None
    """None frees the value for fitting."""


def _gain(before: Array, after: Array, cells: Array | int) -> Array:
    return cells / 2 * np.log(misfit(before, cells) / misfit(after, cells))


def _stock_moves(problem: Discrepancy, account: Account, s: int, slopes: Slopes, cells: int) -> Iterator[_Move]:
    now, columns = slopes.residual, slopes.columns
    step = ratio(slopes.by_scale @ now, (slopes.by_scale**2).sum(axis=1))
    for f, gain in zip(columns, _gain(now, now - step[:, None] * slopes.by_scale, cells), strict=True):
        yield _Move(gain, "scale", (s, f))
    for f, gain in zip(columns, _gain(now, slopes.flag_flipped, cells), strict=True):
        yield _Move(gain, "flags", (s, f), not account.flags[s, f])
    for row, gain in enumerate(_gain(now, slopes.by_net_row, cells)):
        yield _Move(gain - 1, "net_row", s, row)
    theirs = problem.stk.rates[s] > 0
    mismatches = (((problem.files[..., :-1] > 0) & theirs.any(axis=0)) != theirs).sum(axis=(1, 2))
    files = np.flatnonzero(mismatches <= min(mismatches[account.file[s]], mismatches.min() + 2))
    for file, gain in zip(files, _gain(now, problem.with_files(account, s, files), cells), strict=True):
        yield _Move(gain + PENALTY * (mismatches[file] < mismatches[account.file[s]]), "file", s, file)


def _shared_moves(slopes: list[Slopes], cells: Array, free_scales: Array) -> Iterator[_Move]:
    """A fishery's four PNV, or its two mortality rates, changed alike in every stock."""
    fisheries = free_scales.shape[1]
    before = np.array([misfit(each.residual, n) for each, n in zip(slopes, cells, strict=True)])
    normal, gradient = (
        np.zeros((len(slopes), fisheries, PARAMETERS, PARAMETERS)),
        np.zeros((len(slopes), fisheries, PARAMETERS)),
    )
    for s, each in enumerate(slopes):
        # Only what the stock's free scales cannot mimic counts, or a wrong scale would hide the true cause.
        mimic = np.linalg.qr(each.by_scale[free_scales[s, each.columns]].T)[0]
        own = each.by_parameter - each.by_parameter @ mimic @ mimic.T
        normal[s, each.columns] = np.einsum("pfr,qfr->fpq", own, own)
        gradient[s, each.columns] = (own @ each.residual).T
    for block in (slice(0, ROWS), slice(ROWS, PARAMETERS)):
        n, g, after = normal[..., block, block], gradient[..., block], np.repeat(before[:, None], fisheries, axis=1)
        for _ in range(3):
            weight = cells[:, None] / after
            step = np.einsum(
                "fpq,fq->fp",
                np.linalg.pinv(np.einsum("sf,sfpq->fpq", weight, n), hermitian=True),
                np.einsum("sf,sfp->fp", weight, g),
            )
            after = np.maximum(
                before[:, None] - 2 * (g * step).sum(axis=-1) + np.einsum("fp,sfpq,fq->sf", step, n, step),
                0.01 * cells[:, None],
            )
        for f, gain in enumerate((cells[:, None] / 2 * np.log(before[:, None] / after)).sum(axis=0)):
            yield _Move(gain - 2 * PENALTY, "coded", (block, f))


class _Search:
    def __init__(self, problem: Discrepancy, usual: Account) -> None:
        self.problem, self.usual, self.account = problem, usual, usual
        self.free = {"scale": np.zeros(usual.scale.shape, dtype=bool), "coded": np.zeros(usual.coded.shape, dtype=bool)}

    def refit(self) -> None:
        self.account = refit(self.problem, self.account, self.free["scale"], self.free["coded"])

    def _is_new(self, move: _Move) -> bool:
        if move.value is None:
            return not self.free[move.field][move.where].all()  # type: ignore[call-overload]
        return bool(getattr(self.account, move.field)[move.where] != move.value)

    def _drop_absent_fisheries(self) -> None:
        """A fishery with recoveries but no rates at all was left out: a factor of zero."""
        absent = self.problem.files[self.account.file, :, :-1].any(axis=1) & ~self.problem.stk.rates.any(axis=1)
        scale = np.where(absent, 0, np.where(self.account.scale == 0, 1, self.account.scale))
        self.account = replace(self.account, scale=scale)
        self.free["scale"] &= ~absent

    def _after(self, moves: list[_Move]) -> "_Search":
        """A copy of the search with these moves made, and everything refitted around them."""
        after = copy.copy(self)
        after.free = {field: mask.copy() for field, mask in self.free.items()}
        for move in moves:
            if move.value is None:
                after.free[move.field][move.where] = True  # type: ignore[call-overload]
            else:
                after.account = after.account.with_cell(move.field, move.where, move.value)
        after._drop_absent_fisheries()
        after.refit()
        return after

    def advance(self) -> bool:
        """Try the likeliest shared moves, and each differing stock's own best move, and keep what fits best."""
        problem = self.problem
        self._drop_absent_fisheries()
        if not (differing := np.flatnonzero(~problem.agrees(self.account)).tolist()):
            return False
        cells = problem.cell_counts(self.account)
        slopes = [problem.slopes(self.account, s) for s in range(len(cells))]
        moves = []
        for s in differing:
            options = filter(self._is_new, _stock_moves(problem, self.account, s, slopes[s], cells[s]))
            if (best := max(options, key=lambda move: move.gain)).gain > min(PENALTY, cells[s] / 4):
                moves.append(best)
        likely = sorted(
            filter(self._is_new, _shared_moves(slopes, cells, self.free["scale"])), key=lambda move: -move.gain
        )
        plans = [(moves, PENALTY * len(moves))] if moves else []
        plans += [([move], 2 * PENALTY) for move in likely[:LOOK_AHEAD] if move.gain > 0]
        if not plans:
            return False
        before, outcomes = problem.residuals(self.account), [(self._after(plan), cost) for plan, cost in plans]
        chosen, _ = max(
            outcomes, key=lambda each: _gain(before, problem.residuals(each[0].account), cells).sum() - each[1]
        )
        self.account, self.free = chosen.account, chosen.free
        return True

    def _restore_by_stock(self, field: str, where: object) -> None:
        """Give stocks their usual value back wherever they agree without the change."""
        usual, now = getattr(self.usual, field)[where], getattr(self.account, field)[where]
        needless = self.problem.agrees(self.account.with_cell(field, where, usual))
        self.account = self.account.with_cell(field, where, np.where(needless, usual, now))
        if field == "scale":
            self.free["scale"][where] &= ~needless  # type: ignore[call-overload]

    def prune(self) -> None:
        for field in ("scale", "flags"):
            for f in np.flatnonzero((getattr(self.account, field) != getattr(self.usual, field)).any(axis=0)):
                self._restore_by_stock(field, (slice(None), f))
        for field in ("net_row", "file"):
            self._restore_by_stock(field, slice(None))
        agreeing = self.problem.agrees(self.account)
        moved = np.abs(self.account.coded - self.usual.coded)
        for cell in sorted(map(tuple, np.argwhere(self.free["coded"])), key=lambda cell: moved[cell]):
            kept = self.account
            self.account, self.free["coded"][cell] = kept.with_cell("coded", cell, self.usual.coded[cell]), False
            if (agreeing & ~self.problem.agrees(self.account)).any():
                self.refit()
                if (agreeing & ~self.problem.agrees(self.account)).any():
                    self.account, self.free["coded"][cell] = kept, True
        self.refit()

    def drop_unconfirmed(self) -> None:
        """A shared value must hold in nearly all the stocks that have the fishery, or it is only a good fit."""
        fished = self.problem.files[self.account.file, :, :-1].sum(axis=1) > 0
        while True:
            agreeing = (self.problem.agrees(self.account)[:, None] & fished).sum(axis=0)
            doubtful = self.free["coded"] & (agreeing < 0.8 * fished.sum(axis=0))
            if not doubtful.any():
                return
            self.free["coded"] &= ~doubtful
            self.account = self.account.with_cell("coded", doubtful, self.usual.coded[doubtful])

    def share_factors(self) -> None:
        """Stocks with nearly the same factor get exactly the same one, if they still agree with it.

        A stock that cannot be fully explained keeps only factors that others have confirmed.
        """
        agreeing, own = self.problem.agrees(self.account), self.account.scale
        for f in np.flatnonzero((own != 1).any(axis=0)):
            column = np.ones(len(own))
            precision = (np.minimum(self.problem.files[self.account.file, :, f], 1) ** 2).sum(axis=1)
            waiting = agreeing & (own[:, f] != 1)
            while waiting.any():
                centre = own[np.argmax(waiting * precision + waiting), f]
                group = waiting & np.isclose(own[:, f], centre, rtol=SAME_FACTOR, atol=0)
                factor = float(np.median(own[group & (precision >= np.median(precision[group])), f]))
                column[group | (~agreeing & np.isclose(own[:, f], factor, rtol=0.01, atol=0))] = factor
                waiting &= ~group
            broken = agreeing & ~self.problem.agrees(self.account.with_cell("scale", (slice(None), f), column))
            self.account = self.account.with_cell("scale", (slice(None), f), np.where(broken, own[:, f], column))
        for field in ("flags", "net_row", "file"):
            self.account = self.account.with_cell(field, ~agreeing, getattr(self.usual, field)[~agreeing])


def diagnose(problem: Discrepancy, usual: Account, progress: Callable[[int], None] = lambda _: None) -> Account:
    """The account nearest to `usual` under which the most stocks agree."""
    if problem.agrees(usual).all():
        return usual
    search = _Search(problem, usual)
    for turn in range(MOST_ROUNDS):
        progress(turn)
        if not search.advance():
            break
    for _ in range(2):
        search.prune()
    search.drop_unconfirmed()
    search.share_factors()
    return search.account

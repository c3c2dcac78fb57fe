"""An STK against its MDL files: recompute, compare and explain."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from chinook_engine.data.stocks import standard_code
from chinook_engine.loading.mdl_sets import MdlFile
from chinook_engine.methods.diagnosis import MOST_ROUNDS, diagnose
from chinook_engine.methods.discrepancy import Account, Discrepancy, decode, encode
from chinook_engine.running.job import Job
from chinook_engine.tools.audit.inventory import Item
from chinook_engine.tools.audit.sport import sport_advice, sport_share, sport_story
from chinook_engine.tools.audit.words import joined, plural
from chinook_engine.tools.calibration.front import (
    RATE_FIELDS,
    USUAL_NET_ROW,
    FisherySettings,
    Parameters,
    Reshaping,
    SportAdjustment,
)
from chinook_engine.values.arrays import ROWS, Array, extreme, ratio
from chinook_engine.values.calibration import Stk
from chinook_engine.values.charts import age_names
from chinook_engine.values.errors import InputError, counted, listing
from chinook_engine.values.fields import specs
from chinook_engine.values.findings import Finding, Level
from chinook_engine.values.fisheries import Fishery
from chinook_engine.values.views import Chart, HeatMap, Series, Table, View, bars

LABELS = [specs(Fishery)[name].label for name in RATE_FIELDS]
REASONS = {
    "scaled": "recoveries",
    "pnv": "PNV",
    "release-mortality": "release mortality",
    "dropoff": "drop-off",
    "terminal-flag": "terminal fisheries",
    "net-age": "ages for terminal net catch",
    "other-file": "stocks' files",
}
"""Each kind of cause, to follow "made with other"."""
SETTINGS = (
    "If those settings were meant, load the fitted tables of the audit's workbook in Base Calibration; "
    "if not, rebuild the STK there."
)
ADVICE = {
    "scaled": "Ask the STK's author why those recoveries were scaled, or rebuild it from these MDL files.",
    "net-age": "If that age for nets was meant, give it in Base Calibration's stock table; if not, rebuild the STK.",
    "other-file": "If the other stock's file was not meant, rebuild the STK in Base Calibration.",
}


class StkCheck:
    def __init__(self, item: Item[Stk], files: Sequence[MdlFile], parameters: Parameters, job: Job) -> None:
        self.item, self.job, self.parameters = item, job, parameters
        shapes = {
            file: Reshaping(file.mdl.fisheries, SportAdjustment()) for file in files if file.mdl.counts.min() >= 0
        }
        lists = [shape.fisheries for shape in shapes.values() if len(shape.fisheries) == item.content.rates.shape[-1]]
        self.fisheries = max(dict.fromkeys(lists), key=lists.count, default=())
        self.files = [file for file, shape in shapes.items() if shape.fisheries == self.fisheries]
        self._counts = np.array([shapes[file](file.mdl.counts) for file in self.files])
        whole, have = item.content, [file.stock for file in self.files]
        kept = [s for s, stock in enumerate(whole.stocks) if standard_code(stock) in have]
        self.missing = [stock for stock in whole.stocks if standard_code(stock) not in have]
        self.stocks = [whole.stocks[s] for s in kept]
        self.stk = Stk(
            tuple(self.stocks),
            *(part[kept] for part in (whole.initial_cohort, whole.maturation, whole.aeq, whole.rates)),
        )

    @cached_property
    def settings(self) -> FisherySettings:
        return FisherySettings(self.fisheries, list(map(standard_code, self.stocks)), self.parameters, self.job)

    @cached_property
    def problem(self) -> Discrepancy:
        return Discrepancy(self.stk, self._counts, self.settings.kinds == "ocean net")

    @cached_property
    def usual(self) -> Account:
        """Of two files for one stock, the one that fits better is its own."""
        settings, count = self.settings, len(self.stocks)
        own = [np.flatnonzero([file.stock == stock for file in self.files]) for stock in settings.stocks]
        first = np.array([files[0] for files in own])
        rules = settings.rules(self._counts[first, :, :-1], [USUAL_NET_ROW] * count)
        coded = encode(np.vstack([rules.pnv, rules.release_mortality, rules.dropoff]))
        account = Account(
            first, np.ones(settings.flags.shape), settings.flags, np.full(count, USUAL_NET_ROW - 1), coded
        )
        for s, files in enumerate(own):
            if len(files) > 1:
                account = account.with_cell(
                    "file", s, files[np.abs(self.problem.with_files(account, s, files)).sum(axis=1).argmin()]
                )
        return account

    @cached_property
    def account(self) -> Account:
        return diagnose(
            self.problem, self.usual, lambda turn: self.job.progress(turn, MOST_ROUNDS, "Looking for causes")
        )

    def _finding(self, level: Level, kind: str, title: str, detail: str, **more: Any) -> Finding:
        return Finding(level, kind, title, detail, self.item.name, sources=[f.path for f in self.files], **more)

    def _named(self, chosen: Array) -> list[str]:
        return [self.stocks[s] for s in np.flatnonzero(chosen)]

    def _differences(self, account: Account, stocks: Array, column: int | None = None) -> tuple[int, list[View]]:
        """The cells of these stocks that differ under an account, with a plot of one fishery or of all."""
        cohort, wrong = self.problem.cohort(account), (np.abs(self.problem.residuals(account)) > 1) & stocks[:, None]
        rates = wrong[:, :-ROWS].reshape(self.stk.rates.shape)
        ours, theirs = cohort.exploitation, self.stk.rates
        change = ratio(theirs, ours, np.nan)
        rows = [
            (self.stocks[s], self.fisheries[f], a + 1, theirs[s, a, f], ours[s, a, f], change[s, a, f])
            for s, a, f in np.argwhere(rates).tolist()
            if column in (None, f)
        ]
        mature = np.argwhere(wrong[:, -ROWS:]).tolist() if column is None or not rows else []
        rows += [
            (self.stocks[s], "Maturation", a + 1, self.stk.maturation[s, a], cohort.maturation[s, a], None)
            for s, a in mature
        ]
        if column is None:
            signed = ratio(theirs - ours, np.maximum(theirs, ours)) * rates
            worst = extreme(signed, axis=1)[stocks]
            plot: View = HeatMap(
                "Differences",
                self._named(stocks),
                self.fisheries,
                worst,
                "(STK − recomputed) / the larger",
                signed=True,
            )
        else:
            series = [
                Series(name, np.arange(len(self.stocks)), change[:, a, column], "points")
                for a, name in enumerate(age_names(None))
            ]
            plot = Chart(f"{self.fisheries[column]} without this cause", "", "STK / recomputed", series, self.stocks)
        return int(wrong.sum()), [
            plot,
            Table.of("Cells", ["Stock", "Fishery", "Age row", "STK", "Recomputed", "Ratio"], rows),
        ]

    def _cause(
        self,
        kind: str,
        title: str,
        field: str,
        where: Any,
        column: int | None,
        stocks: Array | None = None,
        **more: Any,
    ) -> Finding:
        """Confirm a cause by taking it, alone, out of the account."""
        without = self.account.with_cell(field, where, getattr(self.usual, field)[where])
        agreeing = self.problem.agrees(self.account)
        stocks = agreeing & ~self.problem.agrees(without) if stocks is None else stocks
        cells, views = self._differences(without, stocks & agreeing, column)
        detail = f"Stocks affected: {', '.join(self._named(stocks))}. "
        if exceptions := more.get("exceptions"):
            detail += f"With recoveries there, but not this factor: {', '.join(exceptions)}. "
        detail += (
            "Confirmed by recomputing: with it the STK is reproduced for "
            f"{counted((stocks & agreeing).sum(), 'stock')}; without it {counted(cells, 'value')} "
            f"{plural(cells, 'differs', 'differ')}."
        )
        fishery = "" if column is None else self.fisheries[column]
        return self._finding(
            "difference",
            kind,
            title,
            detail,
            stocks=self._named(stocks),
            fishery=fishery,
            cells=cells,
            views=views,
            **more,
        )

    def _causes(self) -> Iterator[Finding]:
        account, usual, names = self.account, self.usual, self.fisheries
        fished = self._counts[account.file, :, :-1].sum(axis=1) > 0
        for f in np.flatnonzero((account.scale != 1).any(axis=0)).tolist():
            for factor in np.unique(account.scale[account.scale[:, f] != 1, f]).tolist():
                stocks = account.scale[:, f] == factor
                others = self._named(fished[:, f] & ~stocks)
                who = f"{stocks.sum()} stocks" if stocks.sum() > 3 else listing(self._named(stocks))
                exceptions = others if len(others) < stocks.sum() else []
                title = f"{names[f]} behaves as if its recoveries were multiplied by {factor:.5f} in {who}" + (
                    f", but not in {listing(exceptions)}" if exceptions else ""
                )
                yield self._cause(
                    "scaled", title, "scale", (stocks, f), f, stocks, value=round(factor, 5), exceptions=exceptions
                )
        found, assumed = decode(account.coded).clip(0), decode(usual.coded)
        for p, f in np.argwhere(~np.isclose(account.coded, usual.coded, rtol=0, atol=1e-12)).tolist():
            what = f"a PNV in age row {p + 1}" if p < ROWS else f"a {LABELS[p].lower()}"
            title = f"{names[f]} was run with {what} of {found[p, f]:.4f}, not {assumed[p, f]:.4f}"
            yield self._cause(
                "pnv" if p < ROWS else RATE_FIELDS[p].replace("_", "-"),
                title,
                "coded",
                (p, f),
                f,
                value=round(float(found[p, f]), 5),
            )
        for f in np.flatnonzero((account.flags != usual.flags).any(axis=0)).tolist():
            for flag in np.unique(account.flags[account.flags[:, f] != usual.flags[:, f], f]):
                stocks = (account.flags[:, f] == flag) & (usual.flags[:, f] != flag)
                title = (
                    f"{names[f]} was treated as {'terminal at every age' if flag else 'not terminal'} for "
                    f"{listing(self._named(stocks))}"
                )
                yield self._cause("terminal-flag", title, "flags", (stocks, f), f, stocks)
        for row in np.unique(account.net_row[account.net_row != usual.net_row]).tolist():
            stocks = account.net_row == row
            when = f"terminal from age row {row + 1}" if row < ROWS else "never terminal"
            yield self._cause(
                "net-age",
                f"Ocean net catch was {when} for {listing(self._named(stocks))}",
                "net_row",
                stocks,
                None,
                stocks,
                value=row + 1,
            )
        for s in np.flatnonzero(account.file != usual.file).tolist():
            used, own = (self.files[each.file[s]].path.name for each in (account, usual))
            yield self._cause(
                "other-file",
                f"{self.stocks[s]} was made from {used}, not {own}",
                "file",
                s,
                None,
                self.problem.stocks == s,
            )

    @cached_property
    def obstacle(self) -> str:
        """Why the STK cannot be checked, or nothing if it can."""
        if not self.stocks:
            return f"That needs MDL files for its stocks, with its {self.item.content.rates.shape[-1]} fisheries."
        try:
            self.problem.agrees(self.account)
        except InputError as error:
            return error.problem
        return ""

    def findings(self) -> Iterator[Finding]:
        name = self.item.name
        if self.missing:
            detail = "A stock's file is absent or unreadable, or has negative counts or other fisheries."
            yield self._finding(
                "problem",
                "no-mdl",
                f"{name}: {listing(self.missing)} cannot be checked, for lack of a usable MDL file",
                detail,
                stocks=self.missing,
                advice="Add what is missing, or choose the folder of MDL files that the STK was made from (--mdl).",
            )
        for stock in self.stocks:
            if len(names := [file.path.name for file in self.files if file.stock == standard_code(stock)]) > 1:
                yield self._finding(
                    "note",
                    "two-files",
                    f"{stock} has several MDL files: {listing(names)}",
                    "The one that fits best was used.",
                    stocks=[stock],
                )
        before, after = self.problem.agrees(self.usual), self.problem.agrees(self.account)
        if before.all():
            detail = (
                "Maturation and every exploitation rate agree. Initial cohorts are not checked: "
                "their inputs are not public."
            )
            yield self._finding(
                "reproduced",
                "stk",
                f"{name} follows from its MDL files, in {counted(len(self.stocks), 'stock')}",
                detail,
                stocks=self.stocks,
                views=[self._agreement()],
            )
        else:
            yield self._summary(~before, ~after)

    def _agreement(self) -> Chart:
        largest = np.abs(self.problem.residuals(self.usual)).max(axis=-1)
        return bars("Agreement", "", "Largest difference / tolerance", self.stocks, {"Largest difference": largest})

    def _summary(self, differing: Array, unexplained: Array) -> Finding:
        """One finding for the STK, which holds its causes."""
        name = self.item.name
        causes = sorted((cause for cause in self._causes() if cause.stocks), key=lambda cause: cause.rank)
        counts = self._counts[self.account.file]
        shares = [
            share
            for cause in causes
            if (share := sport_share(cause, self.fisheries, counts[np.isin(self.stocks, cause.stocks)]))
        ]
        others = [cause for cause in causes if not any(cause is share.cause for share in shares)]
        reasons = ["sport adjustment factors"] * bool(shares) + list(
            dict.fromkeys(REASONS[each.kind] for each in others)
        )
        cells, views = self._differences(self.usual, differing)
        detail = (
            f"{counted(cells, 'value')} in {counted(differing.sum(), 'stock')} {plural(cells, 'differs', 'differ')}. "
        )
        advice = ([sport_advice(shares, len(self.stocks))] if shares else []) + list(
            dict.fromkeys(ADVICE.get(each.kind, SETTINGS) for each in others)
        )
        reason = ""
        if unexplained.any():
            causes.append(self._unexplained(unexplained))
            title = f"{name} does not follow from its MDL files"
            detail += f"Left unexplained: {counted(unexplained.sum(), 'stock')}."
            advice.append(f"Look for other versions of the MDL files of {listing(self._named(unexplained))}.")
        else:
            reason = f"it was made with other {joined(reasons)}"
            title = f"{name} does not follow from its MDL files: {reason}"
            detail += "Nothing is left unexplained."
        if shares and len(reasons) == 1 and not unexplained.any():
            title = f"The sport adjustment differs between {name} and its MDL files"
            reason = "its sport adjustment differs"
        return self._finding(
            "difference",
            "stk",
            title,
            f"{sport_story(shares)} {detail}" if shares else detail,
            stocks=self._named(differing),
            views=views[:1],
            advice=" ".join(advice),
            causes=causes,
            reason=reason,
        )

    def _unexplained(self, stocks: Array) -> Finding:
        cells, views = self._differences(self.account, stocks)
        detail = (
            "No scaled fishery, parameter, terminal flag or other file at hand accounts for them. "
            "The MDL file may be another version."
        )
        title = f"Unexplained: {counted(cells, 'value')} of {listing(self._named(stocks))}"
        return self._finding(
            "difference", "unexplained", title, detail, stocks=self._named(stocks), cells=cells, views=views
        )

"""Constant fishery parameters and per-stock terminal flags, as the cohort analysis's rules."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from chinook_engine.data.fisheries import default_fishery
from chinook_engine.data.stocks import standard_code
from chinook_engine.formats.tables import keyed
from chinook_engine.methods.cohort import terminal_cells
from chinook_engine.running.breadcrumb import edit_lines, file_name
from chinook_engine.running.job import Job
from chinook_engine.tools.calibration.recipe import Parameters, TerminalFlag
from chinook_engine.values.arrays import ROWS, Array
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.fields import overlay
from chinook_engine.values.fisheries import PNV_FIELDS, Fishery, name_key
from chinook_engine.values.regulations import Rules
from chinook_engine.values.views import Table

RATE_FIELDS = (*PNV_FIELDS, "release_mortality", "dropoff")


class FisherySettings:
    def __init__(self, names: Sequence[str], stocks: Sequence[str], choice: Parameters, job: Job) -> None:
        self.names, self.stocks, self.choice, self.job = list(names), list(stocks), choice, job
        self.changes: list[str] = []
        self.unused: list[str] = []
        """Rows for a fishery or stock that is not here."""
        by_name = {name: default_fishery(name) for name in names}
        from_table = keyed(job.records(choice.table, Fishery), choice.table, lambda row: name_key(row.name))
        for rows, is_edit in ((from_table.values(), False), (choice.edits, True)):
            for row in rows:
                if (name := name_key(row.name)) not in by_name:
                    self.unused.append(row.name)
                    continue
                self.changes += edit_lines(name, by_name[name], row, ("name",)) if is_edit else ()
                by_name[name] = overlay(by_name[name], row, ("name",))
        self.fisheries = list(by_name.values())
        self.kinds = np.array([fishery.kind for fishery in self.fisheries])

    @cached_property
    def flags(self) -> Array:
        """By stock and fishery: terminal at every age."""
        flags = np.tile(self.kinds == "terminal", (len(self.stocks), 1))
        table = self.choice.flag_table
        from_table = keyed(
            self.job.records(table, TerminalFlag, ("terminal",)),
            table,
            lambda row: (standard_code(row.stock), name_key(row.fishery)),
        )
        for row in (*from_table.values(), *self.choice.flag_edits):
            if standard_code(row.stock) not in self.stocks or name_key(row.fishery) not in self.names:
                self.unused.append(f"{row.stock} in {row.fishery}")
            elif row.terminal is not None:
                cell = self.stocks.index(standard_code(row.stock)), self.names.index(name_key(row.fishery))
                if flags[cell] != row.terminal:
                    change = "is now" if row.terminal else "is no longer"
                    self.changes.append(f"  edited: {row.fishery} {change} terminal for {row.stock}")
                flags[cell] = row.terminal
        return flags

    def rules(self, catch: Array, net_rows: Sequence[int]) -> Rules:
        """`net_rows` gives, for each stock, the age row (from 1) at which ocean net catch turns terminal."""
        values = np.array([[getattr(fishery, name) for fishery in self.fisheries] for name in RATE_FIELDS], dtype=float)
        if (unknown := np.isnan(values).any(axis=0) & catch.any(axis=(0, 1))).any():
            raise InputError(
                f"{listing(np.array(self.names)[unknown])}: there are recoveries but no parameters. "
                "Give PNV, release mortality and drop-off.",
                rows=zip(np.array(self.names)[unknown].tolist()),
            )
        values = np.where(self.kinds == "stray", 0, np.nan_to_num(values))
        for s, row, f in np.argwhere((catch > 0) & (values[:ROWS] >= 1)):
            raise InputError(
                f"Stock {self.stocks[s]} has catch in {self.names[f]} in age row {row + 1}, but a PNV of 1 "
                "says none could be kept. Lower the PNV.",
                rows=[(self.names[f],)],
            )
        nets = terminal_cells(np.where(self.kinds == "terminal", "", self.kinds), np.array(net_rows) - 1)
        return Rules(nets | self.flags[:, None, :], values[:ROWS], values[ROWS], values[ROWS + 1])

    def table(self) -> Table:
        return Table.of_records("Fisheries", Fishery, self.fisheries)

    def flag_table(self, catch: Array) -> Table:
        """The flags that matter: where there is catch, or the flag is not the usual one."""
        totals = catch.sum(axis=1)
        shown = np.argwhere((totals > 0) | (self.flags != (self.kinds == "terminal")))
        rows = ((self.stocks[s], self.names[f], self.flags[s, f], totals[s, f]) for s, f in shown)
        return Table.of("Terminal flags", ["Stock", "Fishery", "Terminal", "Recoveries"], rows)

    def trail(self) -> Iterator[str]:
        yield f"fishery parameters: {file_name(self.choice.table, 'shipped default')}"
        yield f"terminal flags: {file_name(self.choice.flag_table, 'by the kind of fishery')} ({self.flags.sum()} set)"
        yield from self.changes

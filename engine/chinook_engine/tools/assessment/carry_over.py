"""The old model's catch-limit table, restated for the new model's indices."""

import math
from dataclasses import replace

import numpy as np

from chinook_engine.formats.tables import keyed
from chinook_engine.methods.assessment import correlation
from chinook_engine.methods.carrying_limits import proportionality, restatement
from chinook_engine.running.checks import unmatched
from chinook_engine.running.job import Job
from chinook_engine.tools.assessment.calibration import Calibration, Pairs
from chinook_engine.tools.assessment.recipe import CarryOver, HarvestYear
from chinook_engine.tools.model.front import RECONSTRUCTION, Limits, LimitTable, shipped_rows
from chinook_engine.values.errors import InputError
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.model_rows import LimitRow
from chinook_engine.values.views import Cell, Chart, Series, Table, View
from chinook_engine.values.years import format_years

_SEAK_NET = {"1999": 20_000.0, "2009": 17_000.0}
_COLUMNS = ("Fishery", "Years", "Old PC", "New PC", "exp(new PC − old PC)")
_CHANGES = {
    "1": ["Troll catch is multiplied by"],
    "2a": ["HRI is multiplied by"],
    "2b": ["Intercept of old index on new", "Slope of old index on new"],
    "3": ["Index is multiplied by"],
}


class CarriedTable:
    def __init__(self, choice: CarryOver, job: Job, old: Calibration, new: Calibration) -> None:
        self.choice, self.job = choice, job
        usual_net = _SEAK_NET["2009" if choice.table else choice.agreement]
        self.seak_net = usual_net if choice.seak_net is None else choice.seak_net
        self.messages: list[Message] = []
        self.rows: list[LimitRow] = []
        self._constants: list[list[Cell]] = []
        self._harvest = keyed(job.records(choice.harvest, HarvestYear), choice.harvest, lambda r: (r.fishery, r.year))
        self._before = self._old_rows()
        self._indices: dict[str, Pairs] = {}
        for fishery in dict.fromkeys(row.fishery for row in self._before):
            pairs = Pairs.of(new.indices.get(fishery, {}), old.indices.get(fishery, {}))
            if pairs.years.size:
                self._indices[fishery] = pairs
                self._carry(fishery, pairs)
            else:
                self.messages.append(warning(f"{fishery} is not carried over: it needs both indices.", "limits.method"))
        for name, side in (("old", old), ("new", new)):
            if not side.indices:
                problem = f"Carrying the limits over needs the {name} calibration's indices. Give them as a table."
                raise InputError(problem, setting=f"{name}.indices")
        if not self.rows:
            raise InputError("No limit can be carried over. Give a table with rows, and indices of the same years.")
        idle = (fishery for fishery, _ in self._harvest if fishery not in self._indices)
        self.messages += unmatched("the harvest rate indices of", idle, "no row is carried over", "limits.harvest")
        if not choice.harvest and choice.method in ("1", "3"):
            text = "With no harvest rate indices given, they are taken to be the same in both models."
            self.messages.append(warning(text, "limits.harvest"))

    def _old_rows(self) -> list[LimitRow]:
        """The shipped rows lose their years, since they are asked for by name."""
        if source := self.choice.table:
            LimitTable(Limits("none", source), self.job)  # refuses what the model would
            return list(self.job.records(source, LimitRow).rows)
        self.messages.append(note(RECONSTRUCTION, "limits.agreement"))
        return [replace(row, first_year=None, last_year=None) for row in shipped_rows()[self.choice.agreement]]

    def _carry(self, fishery: str, pairs: Pairs) -> None:
        choice = self.choice
        asked = range(choice.first_year, choice.last_year + 1)
        known = [not choice.harvest or (fishery, year) in self._harvest for year in pairs.years.tolist()]
        used = np.isin(pairs.years, asked) & known & (pairs.model > 0) & (pairs.reference > 0)
        years, old, new = pairs.years[used].tolist(), pairs.reference[used], pairs.model[used]
        if not any(known):
            problem = f"The harvest rate indices have no year of {fishery}'s abundance indices. Add its rows."
            raise InputError(problem, setting="limits.harvest")
        if len(years) < 3:
            problem = f"{fishery} has under three years of data from {choice.first_year} to {choice.last_year}."
            raise InputError(f"{problem} Give other years.", setting="limits.first_year")
        if lacking := set(asked) - set(years):
            text = f"{fishery} is carried over without {format_years(lacking)}, for lack of data."
            self.messages.append(warning(text, "limits.first_year"))
        rows = (self._harvest.get((fishery, year)) for year in years)
        catch, old_hri, new_hri = np.array([(r.troll_catch, r.old_hri, r.new_hri) if r else (1, 1, 1) for r in rows]).T
        was, now = proportionality(catch, old, old_hri), proportionality(catch, new, new_hri)
        if choice.method == "2b" and not correlation(old, new) > 0:
            raise InputError(f"The two {fishery} indices do not rise together in those years. Use another method.")
        gain = math.exp(now - was)
        change, net = restatement(choice.method, gain, old, new), self.seak_net if fishery == "SEAK" else 0
        self.rows += filter(None, (change.row(row, net) for row in self._before if row.fishery == fishery))
        factors = {"1": [gain], "2b": [change.shift, change.stretch]}.get(choice.method, [1 / gain])
        self._constants.append([fishery, format_years(years), was, now, gain, *factors])

    @property
    def table(self) -> Table:
        return Table.of_records("Carried-over limits", LimitRow, self.rows)

    def tables(self) -> list[Table]:
        columns = [*_COLUMNS, *_CHANGES[self.choice.method]]
        # Without harvest rate indices, only the difference of the two PCs is known.
        kept = [c for c, name in enumerate(columns) if self.choice.harvest or name not in ("Old PC", "New PC")]
        rows = ([row[c] for c in kept] for row in self._constants)
        return [Table.of("Carry-over constants", (columns[c] for c in kept), rows), self.table]

    def views(self) -> list[View]:
        """The plots give each model's past indices to its own table."""
        old, new = (LimitTable(Limits("none", edits=tuple(rows)), self.job) for rows in (self._before, self.rows))
        plots = []
        for fishery, p in self._indices.items():
            series = []
            for name, table, indices in (("Old", old, p.reference), ("New, carried over", new, p.model)):
                fish = (table.limit(fishery, *at).fish for at in zip(p.years.tolist(), indices.tolist(), strict=True))
                series.append(Series(name, p.years, np.array(list(fish), dtype=float)))
            plots.append(Chart(f"{fishery} limits", "Year", "Fish", series))
        return [*plots, *self.tables()]

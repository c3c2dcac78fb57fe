"""A second calibration with a few changes, beside the saved one."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from chinook_engine.formats.bse import bse_bytes, read_bse
from chinook_engine.formats.stk import read_stk, stk_bytes
from chinook_engine.formats.text import Document
from chinook_engine.methods.model.index import change_by_stock
from chinook_engine.running.checks import stage
from chinook_engine.tools.model.inputs import Inputs
from chinook_engine.tools.model.model import Model
from chinook_engine.tools.model.origin import base_calibration
from chinook_engine.tools.model.recipe import WhatIf
from chinook_engine.tools.model.source import Source
from chinook_engine.values.arrays import Array
from chinook_engine.values.calibration import Bse, Stk
from chinook_engine.values.messages import texts
from chinook_engine.values.views import Table

_STK_ARRAYS = ("initial_cohort", "maturation", "aeq", "rates")


class Alternative:
    """It starts from the same EVs as the saved run, so it gives what the recipe would with these changes made."""

    def __init__(self, saved: Model) -> None:
        self.saved, self.changes = saved, saved.recipe.what_if

    @property
    def is_asked(self) -> bool:
        return self.changes != WhatIf()

    @stage("what_if.mdl_recipes")
    def rebuilt(self) -> tuple[Bse, Stk, list[str]]:
        """The saved files with the MDL recipes' stocks replaced, rounded as files are; and the recipes' warnings."""
        bse, stk = self.saved.base.bse, self.saved.base.stk
        workflow, path = base_calibration(self.saved.base, "base_calibration")
        calibration, stocks = workflow.calibration.with_mdl_recipes(self.changes.mdl_recipes)
        new = {name: getattr(calibration.stk, name)[stocks] for name in _STK_ARRAYS}
        written = read_stk(Document(path, stk_bytes(Stk(tuple(stk.stocks[s] for s in stocks), **new))))
        arrays = {name: getattr(stk, name).copy() for name in _STK_ARRAYS}
        for name, values in arrays.items():
            values[stocks] = getattr(written, name)
        rows = list(bse.stocks)
        for s, stock in enumerate(
            read_bse(Document(path, bse_bytes(calibration.bse))).stocks if calibration.bse else ()
        ):
            if s in stocks and calibration.fits[s].how != "fixed":
                rows[s] = replace(rows[s], ricker_a=stock.ricker_a)
        builders = calibration.builders.items()
        said = [f"{file.name}: {text}" for file, each in builders for text in texts(each.messages(), "warning")]
        return replace(bse, stocks=tuple(rows)), Stk(stk.stocks, **arrays), said

    @cached_property
    def model(self) -> Model:
        if not self.is_asked:
            return self.saved
        files = self.rebuilt[:2] if self.changes.mdl_recipes else None
        return Model(Source(self.saved.recipe, self.saved.job, self.changes, files), "What if: ")

    def table(self, section: str) -> Table:
        """An input with the changes made. The latest years come first, since they are the ones to change."""
        table = Inputs(Source(self.saved.recipe, self.saved.job, self.changes)).table(section)
        used = {row[0] for row in table.rows if any(cell is not None for cell in row[2:])}
        if section != "runs":
            used &= set(self.saved.base.fished)
        return replace(table, rows=tuple(sorted(table.rows, key=lambda row: (row[0] not in used, -int(row[1] or 0)))))

    @cached_property
    def by_stock(self) -> Array:
        """[y, s, index]: each stock's part in the change."""
        change = change_by_stock(self.saved.outcome.vulnerable, self.model.outcome.vulnerable)
        return np.where(np.abs(change) < 1e-12, 0, change)

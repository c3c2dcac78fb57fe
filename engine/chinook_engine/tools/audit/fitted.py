"""The parameters that an STK was made with, as tables."""

import numpy as np

from chinook_engine.methods.discrepancy import Account
from chinook_engine.methods.parameter_fit import fit_parameters
from chinook_engine.tools.audit.stk_check import LABELS, StkCheck
from chinook_engine.values.charts import pnv_labels
from chinook_engine.values.errors import InputError
from chinook_engine.values.fields import specs
from chinook_engine.values.fisheries import Fishery, name_key
from chinook_engine.values.views import Table


def fitted_tables(check: StkCheck, known: str | None, start: Account | None = None) -> list[Table]:
    """A fishery table and terminal flags that a new calibration can load. What the data leave open is blank."""
    account, stocks = start or check.account, check.problem.stocks
    if not start and (agrees := check.problem.agrees(account)).any():
        stocks = stocks[agrees]
    if known and name_key(known) not in check.fisheries:
        raise InputError(
            f"The known fishery {known} is not one of the MDL files'. Choose another.", setting="known_fishery"
        )
    anchor = check.fisheries.index(name_key(known)) if known else int((check.stk.rates > 0).sum(axis=(0, 1)).argmax())
    found = fit_parameters(check.problem, account, anchor, stocks)
    trusted = found.determined & found.agreeing[stocks].all()
    rows = []
    for f, fishery in enumerate(check.settings.fisheries):
        values = [
            round(float(value), 5) if sure or f == anchor else None
            for value, sure in zip(found.values[:, f], trusted[:, f], strict=True)
        ]
        open_ = [label for label, value in zip(LABELS, values, strict=True) if value is None]
        rows.append(
            (
                fishery.name,
                fishery.gear,
                fishery.kind,
                *values,
                "taken as known" if f == anchor else f"not determined: {', '.join(open_)}" if open_ else "",
            )
        )
    flags = (
        (check.stocks[s], check.fisheries[f], account.flags[s, f]) for s, f in np.argwhere(check.stk.rates.any(axis=1))
    )
    return [
        Table.of("Fitted parameters", [*(spec.label for spec in specs(Fishery).values()), "Remark"], rows).labelled(
            pnv_labels(None)
        ),
        Table.of("Fitted terminal flags", ["Stock", "Fishery", "Terminal"], flags),
    ]

"""The model's part in the test that nothing given is ignored. Its runs are short, because there are hundreds."""

from dataclasses import replace

from chinook_engine.tools.model import recipe as r
from chinook_engine.values import model_rows as rows

ROW_TYPES = {
    "dams.table": rows.DamYear,
    "terminal_catch.table": rows.ObservedCatch,
    "ceilings.table": rows.Ceiling,
    "limits.table": rows.LimitRow,
}

_ROWS = (
    rows.ModelStock("ALD", optimum=9000.0),
    rows.ModelFishery("NORTH T", age_3=0.2),
    rows.BaseRate("ALD", "NORTH T", age_4=0.2),
    rows.MaturationRate("ALD", 1981, 3, 0.4),
    rows.DamYear("ALD", 1979, 0.5),
    rows.EnhancedBrood("ALD", 1979, 500_000.0, 4.0, 0.05, 0.01),
    rows.PolicyScalar("NORTH T", "ALD", 1981, age_4=0.5),
    rows.ObservedCatch("TCOL R N", "ALD", 1981, 900.0),
    rows.SizeLimit("NORTH T", 1981, age_3=0.2),
    rows.IncidentalRate("NORTH T", 1981, 0.5),
    rows.NonRetentionYear("NORTH T", 1981, "season", 0.3, 1.0, 10.0, 2.0),
    rows.Ceiling("NORTH T", 1985, 9000.0),
    rows.Ev("ALD", 1979, 2.0),
    rows.ObservedRun("ALD", 1984, age_4=9000.0),
    rows.RunKind("ALD", "escapement"),
    rows.AveragedYears("NORTH T", 1981),
    rows.LimitRow("SEAK", ai_from=0.5, intercept=5.0, slope=1000.0),
)
SAMPLE_ROWS = {type(row): row for row in _ROWS}


def bases(model):
    return {"model": replace(model, last_year=1986, calibration=r.Calibrating(tolerance=0.3, last_catch_year=1985))}

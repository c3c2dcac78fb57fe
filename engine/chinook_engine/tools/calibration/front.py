"""What other tools may use of Base Calibration."""

from chinook_engine.tools.calibration.parameters import RATE_FIELDS, FisherySettings
from chinook_engine.tools.calibration.recipe import CalibrationRecipe, Parameters, SportAdjustment
from chinook_engine.tools.calibration.stocks import USUAL_NET_ROW
from chinook_engine.tools.calibration.strata import CATCHES, PAIRS, Reshaping
from chinook_engine.tools.calibration.uncertainty import StockDraws
from chinook_engine.tools.calibration.workflow import CalibrationWorkflow

__all__ = [
    "CATCHES",
    "PAIRS",
    "RATE_FIELDS",
    "USUAL_NET_ROW",
    "CalibrationRecipe",
    "CalibrationWorkflow",
    "FisherySettings",
    "Parameters",
    "Reshaping",
    "SportAdjustment",
    "StockDraws",
]

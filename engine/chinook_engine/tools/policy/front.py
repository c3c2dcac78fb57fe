"""What other tools may use of Fishery Policy."""

from chinook_engine.tools.policy.base_period import averages_one, base_period, half_unit
from chinook_engine.tools.policy.fisheries import PRESETS, catch_codes, columns_of, model_fishery, positions
from chinook_engine.tools.policy.recipe import FisheryChoice, FpaChoice, MissingStrata
from chinook_engine.tools.policy.scalars import OTHERS, Scalars, overfishing
from chinook_engine.tools.policy.spfi import Spfi, treaty_catch
from chinook_engine.tools.policy.spfi_route import from_spfi
from chinook_engine.tools.policy.views import spfi_chart

__all__ = [
    "OTHERS",
    "PRESETS",
    "FisheryChoice",
    "FpaChoice",
    "MissingStrata",
    "Scalars",
    "Spfi",
    "averages_one",
    "base_period",
    "catch_codes",
    "columns_of",
    "from_spfi",
    "half_unit",
    "model_fishery",
    "overfishing",
    "positions",
    "spfi_chart",
    "treaty_catch",
]

"""What other tools may use of Fishery Policy."""

from chinook_engine.tools.policy.fisheries import PRESETS, catch_codes, columns_of, model_fishery, positions
from chinook_engine.tools.policy.recipe import FisheryChoice, FpaChoice, MissingStrata
from chinook_engine.tools.policy.scalars import OTHERS, Scalars, from_spfi, overfishing
from chinook_engine.tools.policy.spfi import Spfi, treaty_catch

__all__ = [
    "OTHERS",
    "PRESETS",
    "FisheryChoice",
    "FpaChoice",
    "MissingStrata",
    "Scalars",
    "Spfi",
    "catch_codes",
    "columns_of",
    "from_spfi",
    "model_fishery",
    "overfishing",
    "positions",
    "treaty_catch",
]

"""What other tools may use of the MDL Builder."""

from chinook_engine.tools.mdl.broods import Broods
from chinook_engine.tools.mdl.escapement import dam_survival
from chinook_engine.tools.mdl.fish_flow import FishFlow
from chinook_engine.tools.mdl.legacy import recipe_from_legacy
from chinook_engine.tools.mdl.mapping import Mapping, resolve_map
from chinook_engine.tools.mdl.recipe import DamSurvival, FisheryMap, MdlRecipe
from chinook_engine.tools.mdl.sources import available, cfile_recoveries, cfile_stocks, select
from chinook_engine.tools.mdl.workflow import MdlWorkflow

__all__ = [
    "Broods",
    "DamSurvival",
    "FishFlow",
    "FisheryMap",
    "Mapping",
    "MdlRecipe",
    "MdlWorkflow",
    "available",
    "cfile_recoveries",
    "cfile_stocks",
    "dam_survival",
    "recipe_from_legacy",
    "resolve_map",
    "select",
]

"""What other tools may use of the MDL Builder."""

from chinook_engine.tools.mdl.fish_flow import FishFlow
from chinook_engine.tools.mdl.legacy import recipe_from_legacy
from chinook_engine.tools.mdl.recipe import MdlRecipe
from chinook_engine.tools.mdl.workflow import MdlWorkflow

__all__ = ["FishFlow", "MdlRecipe", "MdlWorkflow", "recipe_from_legacy"]

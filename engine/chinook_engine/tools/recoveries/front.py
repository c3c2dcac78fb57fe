"""What other tools may use of the import."""

from chinook_engine.tools.recoveries.recipe import RecoveriesRecipe

__all__ = ["RecoveriesRecipe"]

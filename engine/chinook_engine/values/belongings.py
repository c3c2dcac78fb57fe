"""The settings of a recipe that belong to its stock or fishery, and must not pass unasked to the next one."""

from collections.abc import Iterable

from chinook_engine.values.fields import is_given, spec_at, with_value
from chinook_engine.values.recipe import R, Recipe


def owner_of(recipe: Recipe) -> str:
    """The stock or fishery that a recipe is for, or nothing if it has not been chosen."""
    return getattr(recipe, "owner", "")


def made_for(recipe: Recipe) -> str:
    """Its owner, or else the files that its choices are about."""
    return getattr(recipe, "made_for", "") or owner_of(recipe)


def belongings(recipe: Recipe) -> dict[str, tuple[str, ...]]:
    """The groups of such settings that this recipe gives, by what they are called."""
    groups: dict[str, tuple[str, ...]] = getattr(recipe, "BELONGINGS", {})
    return {name: settings for name, settings in groups.items() if any(is_given(recipe, each) for each in settings)}


def without(recipe: R, settings: Iterable[str]) -> R:
    """With these settings back at their defaults."""
    for setting in settings:
        recipe = with_value(recipe, setting, spec_at(type(recipe), setting).default)
    return recipe

"""How a recipe takes its project's shared inputs: in each setting that it leaves blank."""

from collections.abc import Collection

from chinook_engine.values.belongings import without
from chinook_engine.values.fields import value_at, with_value
from chinook_engine.values.project import Shared
from chinook_engine.values.recipe import R, Recipe
from chinook_engine.values.sources import HrjSource


def offered(recipe: Recipe, shared: Shared) -> dict[str, object]:
    """The shared inputs that apply to this recipe, by setting."""
    values: dict[str, object] = {}
    if isinstance(source := getattr(recipe, "hrj", None), HrjSource):
        values["hrj.folder"] = shared.hrj
        values["hrj.fishery_list"] = shared.fishery_list if source.folder in (None, shared.hrj) else None
    values |= recipe.takes(shared) if hasattr(recipe, "takes") else {}
    return {setting: value for setting, value in values.items() if value is not None}


def with_shared(recipe: R, shared: Shared, own: Collection[str] = ()) -> R:
    """`own` names the settings that are blank on purpose."""
    for setting, value in offered(recipe, shared).items():
        if setting not in own and value_at(recipe, setting) is None:
            recipe = with_value(recipe, setting, value)
    return recipe


def without_shared(recipe: R, shared: Shared) -> tuple[R, list[str]]:
    """The reverse of `with_shared`, for saving."""
    values = offered(recipe, shared)
    own = [setting for setting in values if value_at(recipe, setting) is None]
    return without(recipe, (setting for setting, value in values.items() if value_at(recipe, setting) == value)), own


def following(before: R, after: R, shared: Shared, shared_before: Shared | None = None) -> R:
    """An edited recipe, with the shared inputs that now apply. Another stock code, say, means another HRJ file."""
    old, new = offered(before, shared_before or shared), offered(after, shared)
    for setting in old | new:
        if value_at(after, setting) == value_at(before, setting) == old.get(setting):
            after = with_value(after, setting, new.get(setting))
    return after

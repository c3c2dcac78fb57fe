"""How a workflow places its errors on a step, and owns up to settings that it did not use."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property, wraps
from typing import TypeVar

from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.fields import is_given, paths_of
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.recipe import Recipe

NOT_USED = "Not used"

T = TypeVar("T")
Owner = TypeVar("Owner")


def stage(setting: str) -> Callable[[Callable[[Owner], T]], "cached_property[T]"]:
    """A cached property whose errors belong to `setting`, unless they name a file or a setting of their own."""

    def decorate(work_out: Callable[[Owner], T]) -> "cached_property[T]":
        @wraps(work_out)
        def placed(owner: Owner) -> T:
            try:
                return work_out(owner)
            except InputError as error:
                if not error.setting and not error.path:
                    error.setting = setting
                raise

        return cached_property(placed)

    return decorate


def unused(recipe: Recipe, why: str, settings: Mapping[str, str], *, minor: bool = False) -> Iterator[Message]:
    """A warning that names those of the `settings` that were given. One that only tunes a step is `minor`: a note."""
    if given := [setting for setting in settings if is_given(recipe, setting)]:
        files = {setting: f" ({path.name})" for setting, path in paths_of(recipe)}
        names = (settings[setting] + files.get(setting, "") for setting in given)
        yield (note if minor else warning)(f"{NOT_USED}, because {why}: {listing(names, 20)}.", given[0])


def unmatched(what: str, names: Iterable[object], why: str, setting: str) -> Iterator[Message]:
    """A warning about rows that are for nothing in this run."""
    if found := list(dict.fromkeys(names)):
        yield warning(f"{NOT_USED}, because {why}: {what} {listing(found)}.", setting)

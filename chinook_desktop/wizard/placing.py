"""Which step a setting, a warning or an error belongs to. The steps' own forms and editors say so."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal, TypeAlias

from chinook_desktop.widgets.marks import Mark
from chinook_engine.values.errors import InputError, NotChosen
from chinook_engine.values.fields import setting_of, value_at
from chinook_engine.values.messages import RowKey
from chinook_engine.values.recipe import Recipe

State: TypeAlias = Literal["untouched", "edited", "needs a choice", "warning", "error"]


@dataclass(frozen=True)
class Remark:
    """A warning, an error or a prompt, on its step."""

    step: int
    level: Mark
    text: str
    setting: str = ""
    rows: tuple[RowKey, ...] = ()


def _kinship(setting: str, other: str) -> tuple[bool, int]:
    ours, theirs = setting.split("."), other.split(".")
    shared = next(
        (i for i, (a, b) in enumerate(zip(ours, theirs, strict=False)) if a != b), min(len(ours), len(theirs))
    )
    return setting == other, shared


@cache
def _kinships(setting: str, steps: tuple[tuple[str, ...], ...]) -> list[tuple[bool, int]]:
    return [max((_kinship(setting, own) for own in step), default=(False, 0)) for step in steps]


@dataclass(frozen=True)
class Owners:
    settings: tuple[tuple[str, ...], ...]
    """By step, the recipe fields that it edits."""

    def step_of(self, setting: str, current: int = 0) -> int | None:
        """The step that edits the setting, or else its nearest relative. Of several, `current` or else the first."""
        nearest = _kinships(setting, self.settings)
        if not (best := max(nearest))[1]:
            return None
        return current if nearest[current] == best else nearest.index(best)

    def place(self, error: InputError, recipe: Recipe, current: int) -> Remark | None:
        setting = error.setting or setting_of(recipe, error.path)
        step = self.step_of(setting, current)
        return None if step is None else remark_of(error, step, setting)

    def states(self, recipe: Recipe, start: Recipe, remarks: Sequence[Remark]) -> list[State]:
        """A step is edited if it is the first to hold a setting that is not as a new recipe starts."""
        if recipe == start:
            return ["untouched"] * len(self.settings)
        changed = {name for step in self.settings for name in step if value_at(recipe, name) != value_at(start, name)}
        found: dict[int | None, State] = {self.step_of(name): "edited" for name in changed}
        worse: dict[Mark, State] = {"warning": "warning", "prompt": "needs a choice", "error": "error"}
        for level, state in worse.items():
            found |= {remark.step: state for remark in remarks if remark.level == level}
        return [found.get(number, "untouched") for number in range(len(self.settings))]


def remark_of(error: InputError, step: int, setting: str = "") -> Remark:
    return Remark(step, "prompt" if isinstance(error, NotChosen) else "error", str(error), setting, error.rows)

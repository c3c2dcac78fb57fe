"""What every recipe has in common."""

from typing import ClassVar, Protocol, TypeVar


class Recipe(Protocol):
    """A frozen dataclass that holds every choice of one run."""

    tool: ClassVar[str]


R = TypeVar("R", bound=Recipe)

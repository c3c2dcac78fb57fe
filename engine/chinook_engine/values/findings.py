"""What an audit or a comparison found."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from chinook_engine.values.views import View

Level = Literal["difference", "problem", "reproduced", "hint", "note"]
"""Most important first. Only differences and problems change the exit status."""


@dataclass(frozen=True, eq=False)
class Finding:
    level: Level
    kind: str
    """A fixed word for scripts, such as `scaled` or `unreadable`."""
    title: str
    detail: str = ""
    file: str = ""
    stocks: Sequence[str] = ()
    fishery: str = ""
    value: float | None = None
    exceptions: Sequence[str] = ()
    cells: int = 0
    views: Sequence[View] = ()

    @property
    def fails(self) -> bool:
        return self.level in ("difference", "problem")

    @property
    def rank(self) -> tuple[int, int]:
        return get_args(Level).index(self.level), -self.cells

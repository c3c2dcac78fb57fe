"""What an audit or a comparison found."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, get_args

from chinook_engine.values.views import PALETTE, View

Level = Literal["difference", "problem", "reproduced", "hint", "note"]
"""Most important first. Only differences and problems change the exit status."""

COLOURS: dict[Level, str] = {
    "difference": PALETTE[3],
    "problem": PALETTE[3],
    "reproduced": PALETTE[2],
    "hint": PALETTE[1],
    "note": PALETTE[6],
}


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
    advice: str = ""
    """What to do about it."""
    causes: Sequence["Finding"] = ()
    """The findings that this one sums up."""
    sources: Sequence[Path] = ()
    """The inputs that the file was checked against."""
    reason: str = ""
    """A whole explanation in a few words, for the verdict."""

    @property
    def fails(self) -> bool:
        return self.level in ("difference", "problem")

    @property
    def rank(self) -> tuple[int, bool, int]:
        """What could not be checked leads the notes, because it limits the verdict."""
        return get_args(Level).index(self.level), self.kind != "not-checked", -self.cells

    @property
    def heading(self) -> str:
        return f"{self.level.capitalize()}: {self.title}"


@dataclass(frozen=True, eq=False)
class Outcome:
    """A whole audit or comparison, as people read it."""

    verdict: str
    findings: Sequence[Finding]
    """Most important first."""
    warnings: Sequence[str] = ()

    @property
    def level(self) -> Level:
        return self.findings[0].level if self.findings else "note"

    def numbered(self) -> Iterator[tuple[str, Finding]]:
        """Each finding, followed by its causes as 1.1, 1.2 and so on."""
        for number, finding in enumerate(self.findings, 1):
            yield str(number), finding
            yield from ((f"{number}.{n}", cause) for n, cause in enumerate(finding.causes, 1))

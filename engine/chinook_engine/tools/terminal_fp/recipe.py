"""The choices behind a terminal FP adjustment."""

from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from chinook_engine.values.fields import about, amount, year
from chinook_engine.values.sources import TableSource


@dataclass(frozen=True)
class TerminalCatch:
    stock: str = about(names=("model stock", "stock number"))
    year: int = year()
    observed: float = amount(label="Observed catch")
    modelled: float = amount(
        label="Modelled catch", names=("modeled", "modeled catch", "model catch", "estimated catch")
    )
    fishery: str | None = about(None, names=("fishery number",))


@dataclass(frozen=True)
class TerminalRecipe:
    tool: ClassVar[str] = "terminal-fp"

    name: str = "terminal-fp"
    fpa: Path | None = None
    stk: Path | None = None
    catches: TableSource | None = None
    decimals: int | None = about(None, low=1, high=12)

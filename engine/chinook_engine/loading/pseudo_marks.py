"""Which HRJ files rest on pseudo-recoveries. A file cannot say so itself, but the OUT report written with it does."""

import re
from dataclasses import dataclass
from pathlib import Path

from chinook_engine.formats.hrj import hrj_name
from chinook_engine.running.caveats import resting_on_pseudo
from chinook_engine.running.provenance import Written
from chinook_engine.values.messages import Message
from chinook_engine.values.years import format_years, parse_years, years_named

_LINE = re.compile(r"^\s*pseudo-recoveries in (.+?): broods ([-0-9, ]+); years ([-0-9, ]+?)\s*$", re.MULTILINE)


@dataclass(frozen=True)
class PseudoMark:
    stock: str
    broods: tuple[int, ...]
    years: tuple[int, ...]

    @property
    def line(self) -> str:
        """For the breadcrumb. Later runs read it back, so its wording must stay."""
        return (
            f"pseudo-recoveries in {self.stock}: broods {format_years(self.broods)}; years {format_years(self.years)}"
        )

    def warning(self, setting: str = "", path: Path | None = None) -> Message:
        what = f"{self.stock} ({years_named('brood', self.broods)}, in {format_years(self.years)})"
        return resting_on_pseudo(what, setting, path)


def mark_of(written: Written | None) -> PseudoMark | None:
    """What the report of an HRJ file says of its stock."""
    if written and (name := hrj_name(Path(written.name))):
        for stock, broods, years in _LINE.findall(written.report):
            if stock == name[0]:
                return PseudoMark(stock, parse_years(broods), parse_years(years))
    return None

"""EVO files: a line of EVs for each stock, by its number."""

from chinook_engine.formats.model.lines import Blocks, Lines
from chinook_engine.formats.text import Document, legacy_bytes
from chinook_engine.values.arrays import Array
from chinook_engine.values.model_rows import Ev


def read_evo(document: Document) -> Blocks[Ev]:
    lines: Lines[Ev] = Lines(document)
    broods, years_line = lines.years("brood"), lines.number
    while True:
        number, *evs = lines.exactly(len(broods) + 1, f"a stock's number and its EVs of {broods[0]} to {broods[-1]}")
        stock = lines.once("Stock", lines.whole(number, "a stock's number", 1))
        for brood, ev in zip(broods, evs, strict=True):
            lines.add(Ev(stock, brood, ev))
        if not lines.ahead:
            return Blocks(lines.records(), broods, years_line)


def _number(value: float) -> str:
    """Nine digits after `0.`, as in 0.330197477E+01."""
    digits, exponent = f"{value:.8E}".split("E")
    return f"0.{digits.replace('.', '')}E{int(exponent) + bool(value):+03d}"


def evo_bytes(first_brood: int, evs: Array) -> bytes:
    """`evs[stock, brood]`."""
    rows = (f"{s:3d} " + "".join(f"{_number(ev)}  " for ev in row) for s, row in enumerate(evs.tolist(), 1))
    return legacy_bytes([f" {first_brood} ", f" {first_brood + evs.shape[1] - 1} ", *rows])

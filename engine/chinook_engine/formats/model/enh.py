"""ENH files: for each enhanced stock, its hatchery's parameters and the change in smolts by brood."""

from chinook_engine.formats.model.lines import Blocks, Lines
from chinook_engine.formats.text import Document
from chinook_engine.values.model_rows import EnhancedBrood


def read_enh(document: Document) -> Blocks[EnhancedBrood]:
    lines: Lines[EnhancedBrood] = Lines(document)
    broods, years_line = lines.years("brood"), lines.number
    while True:
        number, *parameters = lines.exactly(4, "a stock's number, productivity, smolt survival and broodstock share")
        stock, line = lines.once("Stock", lines.whole(number, "a stock's number", 1)), lines.number
        productivity, survival, share = parameters
        lines.checked(EnhancedBrood(stock, broods[0], 0, productivity, survival, share))
        changes = lines.exactly(len(broods), f"the smolts of {broods[0]} to {broods[-1]}")
        for brood, smolts in zip(broods, changes, strict=True):
            lines.add(EnhancedBrood(stock, brood, smolts, productivity, survival, share), line)
        if not lines.ahead:
            return Blocks(lines.records(), broods, years_line)

"""FCS files as the model reads them: for each stock, what its runs count, and then a line a year."""

from dataclasses import dataclass, replace

from chinook_engine.formats.model.lines import Lines, fields_of, leading_numbers
from chinook_engine.formats.tables import Records
from chinook_engine.formats.text import Document
from chinook_engine.values import limits
from chinook_engine.values.errors import counted
from chinook_engine.values.model import AGES
from chinook_engine.values.model_rows import BY_AGE, ObservedRun, RunKind, Tuning

_FROM_MAT = 2
_TUNING: dict[int, Tuning] = {0: "none", 1: "both", _FROM_MAT: "none", 3: "age 3", 4: "age 4"}
_ESCAPEMENT, _CATCH, _TOGETHER = 1, 3, (4, 5)


@dataclass(frozen=True, eq=False)
class Fcs:
    runs: Records[ObservedRun]
    kinds: Records[RunKind]
    mat: str | None
    mat_line: int
    from_mat: tuple[str, ...]
    """The stocks that ask for the MAT file's rates."""


def _codes(lines: Lines[ObservedRun]) -> list[tuple[str, int]]:
    codes = []
    while lines.ahead and not leading_numbers(lines.ahead):
        codes.append((lines.once("Stock", (fields_of(lines.word("a stock's code")) or [""])[0]), lines.number))
    return codes


def _run(lines: Lines[ObservedRun], stock: str, first_age: int) -> ObservedRun:
    when, *rest = lines.leading("")
    year = 1900 + lines.whole(when, "the year less 1900", 0, limits.LAST_YEAR - 1900)
    lines.once("Stock", f"{stock} in {year}")
    ages = BY_AGE[first_age - AGES[0] :]
    match rest:
        case [1, *runs] if len(runs) == len(ages):
            return ObservedRun(stock, year, **dict(zip(ages, runs, strict=True)))
        case [0, total] | [0, 1, total] if rest != [0, 1]:  # that is the longer form, without its total
            return ObservedRun(stock, year, total=total)
    raise lines.unexpected(f"'year, 1, a run for each age from {first_age} to 5' or 'year, 0, 1, total'")


def read_model_fcs(document: Document) -> Fcs:
    """The two opening lines, with the first year and the MAT file, may be absent."""
    lines: Lines[ObservedRun] = Lines(document)
    mat, mat_line, from_mat = "NONE", 1, []
    if leading_numbers(lines.ahead):
        lines.integer("the first year", 0, limits.LAST_YEAR)
        mat, mat_line = lines.word("the MAT file's name, or NONE"), lines.number
    kinds: dict[RunKind, str] = {}
    while lines.ahead or not kinds:
        if not (codes := _codes(lines)):
            lines.text("a stock's code")
            raise lines.unexpected("a stock's code")
        maturation = lines.integer("the maturation option", 0, 4)
        codes += _codes(lines)
        if (measure := lines.integer("the kind of run", 1, 5)) == _CATCH:
            raise lines.error("Kind 3 is a series of catches, which cannot be fitted. Use 1 or 2.")
        if measure == _TOGETHER[0]:
            count = lines.integer("the number of stocks that are reported together", 1)
            if len(codes := codes + _codes(lines)) != count:
                named = counted(len(codes), "stock")
                raise lines.error(f"The count is {count}, but the heading names {named}. Make them agree.")
        codes += _codes(lines)
        if len(codes) > 1 and measure not in _TOGETHER:
            raise document.error("A second stock follows, but the kind of run is not 4 or 5. Correct it.", codes[1][1])
        first_age = lines.integer("the first age", AGES[0], AGES[-1])
        least = lines.integer("the least number of ages", 0, len(AGES))
        (stock, line), *others = codes
        kind = RunKind(stock, "escapement" if measure == _ESCAPEMENT else "terminal run", first_age, least)
        kinds[replace(kind, tune=_TUNING[maturation])] = f"line {line}"
        kinds |= {RunKind(code, counted_with=stock): f"line {number}" for code, number in others}
        from_mat += [code for code, _ in codes if maturation == _FROM_MAT]
        if not leading_numbers(lines.ahead):
            raise lines.error(f"Stock {stock} has no runs. It is cut short: use a whole copy, or remove the stock.")
        while leading_numbers(lines.ahead):
            lines.add(_run(lines, stock, first_age))
    mat_name = None if mat.upper() == "NONE" else mat
    return Fcs(lines.records(), Records(tuple(kinds), tuple(kinds.values())), mat_name, mat_line, tuple(from_mat))

"""STK files: for each stock its code, then rows of four numbers."""

import re

import numpy as np

from chinook_engine.formats.numbers import plain, split_numbers
from chinook_engine.formats.text import Document, legacy_bytes
from chinook_engine.values import limits
from chinook_engine.values.arrays import ROWS, Array
from chinook_engine.values.calibration import Stk
from chinook_engine.values.errors import counted, excerpt

LEADING_ROWS = 3
"""Initial cohort, maturation and AEQ come before the fisheries."""
STOCK_CODE = re.compile(r"[^\W\d][\w-]*")


def read_stk(document: Document) -> Stk:
    blocks: dict[str, list[Array]] = {}
    last_line: dict[str, int] = {}
    code = ""
    for number, line in document.lines():
        if STOCK_CODE.fullmatch(line.strip(' "')):
            code = line.strip(' "')
            if code in blocks:
                raise document.error(f"Stock {code} appears twice. Remove one.", number)
            blocks[code] = []
        elif not code:
            raise document.error(
                f"Found {excerpt(line)} where an STK file has its first stock code. Is this one?", number
            )
        elif len(values := split_numbers(document, number, line)) != ROWS:
            raise document.error(
                f"Found {counted(len(values), 'number')} in a row of {code}, which needs {ROWS}. Use a whole copy.",
                number,
            )
        else:
            blocks[code].append(values)
        last_line[code] = number
    if "E" in line.upper() and re.search(r"E[-+]\d\d ", line) and not re.search(r"E[-+]\d\d+$", line):
        raise document.error("The last number has no exponent. The file is cut short: use a whole copy.", number)
    longest = max(map(len, blocks.values()))
    for code, rows in blocks.items():
        if len(rows) != longest or not LEADING_ROWS < longest <= LEADING_ROWS + limits.FISHERIES:
            problem = f"Stock {code} has {counted(len(rows), 'row')}" + (
                f", but others have {longest}." if len(rows) < longest else "."
            )
            raise document.error(f"{problem} It needs three and one a fishery: use a whole copy.", last_line[code])
    table = np.array(list(blocks.values()))
    return Stk(tuple(blocks), table[:, 0], table[:, 1], table[:, 2], table[:, LEADING_ROWS:].transpose(0, 2, 1))


def legacy_number(value: float) -> str:
    """Eight digits after `0.`, as in 0.85311657E+05."""
    if plain(value) == "0":
        return "0.00000000E+00"
    digits, exponent = f"{abs(value):.7E}".split("E")
    return f"{'-' * (value < 0)}0.{digits.replace('.', '')}E{int(exponent) + 1:+03d}"


def stk_bytes(stk: Stk) -> bytes:
    lines = []
    for s, code in enumerate(stk.stocks):
        rows = np.vstack([stk.initial_cohort[s], stk.maturation[s], stk.aeq[s], stk.rates[s].T])
        lines += [code, *("".join(f"{legacy_number(value)}  " for value in row) for row in rows.tolist())]
    return legacy_bytes(lines)

"""Recoveries as a long table: a row for each tag code or brood, age and fishery."""

from dataclasses import dataclass

import numpy as np

from chinook_engine.formats.cds import code_key
from chinook_engine.formats.headings import STOCK_HEADINGS
from chinook_engine.formats.tables import read_records
from chinook_engine.formats.text import Document
from chinook_engine.values import limits
from chinook_engine.values.errors import counted
from chinook_engine.values.fields import about, amount, year
from chinook_engine.values.fisheries import FISHERY_HEADINGS, is_escapement, name_key
from chinook_engine.values.recoveries import Recoveries, TagGroup
from chinook_engine.values.sources import ANY_STOCK, Subject, TableSource
from chinook_engine.values.views import show_cell

YOUNGEST, OLDEST = 1, 8


@dataclass(frozen=True, kw_only=True)
class RecoveryRow:
    tag_code: str | None = about(None, names=("code", "tag", "cwt code", "cwt"))
    brood: int | None = year(None, names=("brood year", "by"))
    age: int = about(low=YOUNGEST, high=OLDEST)
    fishery: str = about(names=FISHERY_HEADINGS)
    recoveries: float = amount(names=("estimated recoveries", "estimated number", "estimate", "count", "catch"))
    tagged: float | None = amount(None, names=("number tagged",))
    released: float | None = amount(None, names=("number released",))
    pseudo: bool | None = about(None, names=("pseudo recoveries", "pseudo recovery"))


@dataclass(frozen=True, kw_only=True)
class StockRecoveryRow(RecoveryRow):
    stock: str | None = about(None, names=STOCK_HEADINGS)


def read_long_table(document: Document, source: TableSource, subject: Subject = ANY_STOCK) -> Recoveries:
    return _recoveries(document, list(read_records(document, source, RecoveryRow, (), subject)))


def read_stock_tables(document: Document, source: TableSource) -> dict[str, Recoveries]:
    """Every stock's recoveries. A table with no stock column gives them under an empty code."""
    rows: dict[str, list[tuple[RecoveryRow, str]]] = {}
    for row, place in read_records(document, source, StockRecoveryRow):
        rows.setdefault(name_key(row.stock or ""), []).append((row, place))
    if "" in rows and len(rows) > 1:
        raise document.error("Other rows name a stock, but this one does not. Fill it in.", rows[""][0][1])
    return {stock: _recoveries(document, own) for stock, own in rows.items()}


def _recoveries(document: Document, records: list[tuple[RecoveryRow, str]]) -> Recoveries:
    names: dict[str, str] = {}
    facts: dict[str, dict[str, float]] = {}
    cells: dict[tuple[str, int, str], list[float]] = {}
    for row, place in records:
        if row.tag_code is None and row.brood is None:
            raise document.error("The row has neither a tag code nor a brood. Give it one.", place)
        code = code_key(row.tag_code) if row.tag_code else str(row.brood)
        known, whose = facts.setdefault(code, {}), f"{'Tag code' if row.tag_code else 'Brood'} {code}"
        for name in ("brood", "tagged", "released"):
            if (value := getattr(row, name)) is not None and known.setdefault(name, value) != value:
                here, earlier = (str(each) if name == "brood" else show_cell(each) for each in (value, known[name]))
                raise document.error(f"{whose} has {name} {here} here but {earlier} earlier. Make them agree.", place)
        if known.setdefault("pseudo", bool(row.pseudo)) != bool(row.pseudo):
            problem = f"{whose} has both real and pseudo-recoveries. Give the pseudo-recoveries their own code."
            raise document.error(problem, place)
        fishery = "" if is_escapement(row.fishery) else name_key(row.fishery)
        if fishery:
            names.setdefault(fishery, " ".join(row.fishery.split()))
        cells.setdefault((code, row.age, fishery), []).append(row.recoveries)
    if len(names) > limits.FISHERIES or len(facts) * len(names) > limits.TABLE_CELLS:
        raise document.error(
            f"The table has {len(names):,} fisheries and {len(facts):,} codes, which is past the limit. "
            "Check its columns."
        )
    column = {key: i for i, key in enumerate([*names, ""])}
    counts = {code: np.zeros((OLDEST - YOUNGEST + 1, len(column))) for code in facts}
    for (code, age, fishery), values in cells.items():
        counts[code][age - YOUNGEST, column[fishery]] = sum(values)
    groups = tuple(
        TagGroup(
            code,
            int(known["brood"]) if "brood" in known else None,
            YOUNGEST,
            counts[code],
            known.get("tagged", 0),
            known.get("released", 0),
            pseudo=bool(known["pseudo"]),
        )
        for code, known in facts.items()
    )
    if repeats := len(records) - len(cells):
        document.note(f"Added to an earlier row with the same tag code, age and fishery: {counted(repeats, 'row')}.")
    return Recoveries(tuple(names.values()), groups)

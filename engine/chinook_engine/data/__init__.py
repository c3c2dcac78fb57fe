"""The default tables that ship with the product."""

import csv
from functools import cache
from pathlib import Path


@cache
def shipped(name: str) -> tuple[dict[str, str], ...]:
    with (Path(__file__).parent / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return tuple(csv.DictReader(file))

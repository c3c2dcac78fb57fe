"""Tables as an SQLite database."""

import sqlite3
from collections.abc import Iterable
from contextlib import closing

from chinook_engine.values.views import Table

_TYPES = {str: "TEXT", float: "REAL", int: "INTEGER", bool: "INTEGER"}


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def sqlite_bytes(tables: Iterable[Table]) -> bytes:
    with closing(sqlite3.connect(":memory:")) as database:
        for table in tables:
            kinds = (
                next((type(row[i]) for row in table.rows if row[i] is not None), float)
                for i in range(len(table.columns))
            )
            columns = ", ".join(
                f"{_quoted(name)} {_TYPES.get(kind, '')}" for name, kind in zip(table.columns, kinds, strict=True)
            )
            database.execute(f"CREATE TABLE {_quoted(table.title)} ({columns})")
            database.executemany(
                f"INSERT INTO {_quoted(table.title)} VALUES ({', '.join('?' * len(table.columns))})", table.rows
            )
        database.commit()
        return database.serialize()

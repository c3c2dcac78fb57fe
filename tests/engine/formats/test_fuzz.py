"""Damaged files give a result or the product's own error, and oversized ones are refused."""

import io
import random
import zipfile

import pytest

from chinook_engine.formats.cds import read_cds
from chinook_engine.formats.downloads import read_download
from chinook_engine.formats.long_table import read_long_table, read_stock_tables
from chinook_engine.formats.text import load
from chinook_engine.formats.wg4 import read_wg4
from chinook_engine.tools.audit.inventory import READERS
from chinook_engine.tools.audit.workflow import AuditRecipe, AuditWorkflow
from chinook_engine.tools.viewer.views import file_views
from chinook_engine.values import limits
from chinook_engine.values.errors import InputError
from chinook_engine.values.sources import TableSource
from tests.engine.formats.samples import SAMPLES
from tests.support import document

PIECES = b'\n|,|;|\t| |"|-|.|0|1|9|=|\x00|\x1a|\xff|\xb2|\xc2\xb2|E|[|]|%|#'.split(b"|")
PIECES += [b"nan", b"inf", b"1e999", b"1e14", b"9" * 23, b"MODEL", b"ESCAPE"]
PARSERS = [
    *READERS.values(),
    lambda file: read_cds(file, ("050439",)),
    lambda file: read_download(file, TableSource(file.path)),
    lambda file: read_long_table(file, TableSource(file.path)),
    lambda file: read_stock_tables(file, TableSource(file.path)),
    lambda file: read_wg4(file, TableSource(file.path)),
]


def damaged(data, rng):
    for _ in range(rng.choice((1, 1, 2, 4))):
        at, lines = rng.randrange(len(data) + 1), data.split(b"\n")
        line = rng.randrange(len(lines))
        data = rng.choice(
            [
                data[:at],
                data[:at] + rng.choice(PIECES) + data[at:],
                data[:at] + rng.choice(PIECES) + data[at + rng.randint(1, 4) :],
                data[:at] + data[at + rng.randint(1, 12) :],
                b"\n".join(lines[:line] + lines[line + 1 :]),
                b"\n".join(lines[: line + 1] + lines[line:]),
                b"\n".join([*lines[:line], rng.choice(PIECES), *lines[line + 1 :]]),
            ]
        )
    return data


def fuzz(name, folder, rounds):
    rng, outcomes, path = random.Random(name), set(), folder / name
    actions = [*PARSERS, lambda _: file_views(path), lambda _: AuditWorkflow(AuditRecipe(folder=path)).as_json()]
    for _ in range(rounds):
        path.write_bytes(data := damaged(SAMPLES[name].encode(), rng))
        for action in actions:
            try:
                action(load(path))
                outcomes.add("result")
            except InputError:
                outcomes.add("error")
            except Exception as error:
                error.add_note(repr(data))
                raise
    return outcomes


@pytest.mark.parametrize("name", SAMPLES)
def test_damaged_files(tmp_path, name):
    assert fuzz(name, tmp_path, 120) == {"result", "error"}


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "big.MDL").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 50 MB"):
        load(tmp_path / "big.MDL")


def test_a_workbook_that_unpacks_too_far_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 10**6)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(2 * 10**6))
    with pytest.raises(InputError, match="unpacks to over 1 MB"):
        PARSERS[-1](document(packed.getvalue()))


@pytest.mark.parametrize(
    ("parser", "text", "message"),
    [
        (PARSERS[-1], lambda: "a,b\n" * (limits.TABLE_ROWS + 1), "500,000 rows"),
        (PARSERS[-1], lambda: "a," * (limits.TABLE_COLUMNS + 1), "2,000 columns"),
        (READERS["mdl"], lambda: "A\nMODEL\n1\n1\n5\n1\n" + "NAME\n" * (limits.FISHERIES + 1), "1 to 2,000"),
        (READERS["fpa"], lambda: SAMPLES["a.fpa"].replace("2000", "9999999"), "years run from"),
    ],
)
def test_other_limits(parser, text, message):
    with pytest.raises(InputError, match=message):
        parser(document(text()))

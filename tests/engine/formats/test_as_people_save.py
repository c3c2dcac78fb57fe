"""Each form gives the clean file's result, or a message that names the cause."""

import datetime
import io
import re
import zipfile

import openpyxl
import pytest

import chinook_engine
from chinook_engine.formats.long_table import read_long_table
from chinook_engine.formats.wg4 import IndexRow, read_wg4
from chinook_engine.values.errors import InputError
from chinook_engine.values.sources import TableSource
from tests.engine.formats.samples import SAMPLES
from tests.support import document


def padded(mark):
    return lambda text: text.replace("\n", mark * 3 + "\n").encode()


FORMS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-be"),
    "cp1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "DOS end-of-file mark": lambda text: text.encode() + b"\x1a",
    "blank lines": lambda text: ("\n" + text.replace("\n", "\n \n")).encode(),
    "no final line end": lambda text: text.rstrip("\n").encode(),
    "trailing spaces": padded(" "),
    "trailing commas": padded(","),
    "trailing tabs": padded("\t"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_reader_on_every_form(tmp_path, form):
    for name, text in SAMPLES.items():
        if name == "a.toml" and form == "trailing commas":
            continue  # not TOML any more
        (tmp_path / name).write_text(text, encoding="utf-8")
        clean = chinook_engine.read(tmp_path / name)
        (tmp_path / name).write_bytes(FORMS[form](text))
        assert chinook_engine.read(tmp_path / name) == clean, name


@pytest.mark.parametrize("name", ["ABC.MDL", "spfi.csv", "a.CAT", "a.FCS", "table.csv"])
def test_semicolons_with_decimal_commas(tmp_path, name):
    (tmp_path / name).write_text(SAMPLES[name])
    clean = chinook_engine.read(tmp_path / name)
    (tmp_path / name).write_text(SAMPLES[name].replace(",", ";").replace(".", ","))
    assert chinook_engine.read(tmp_path / name) == clean


@pytest.mark.parametrize("name", ["spfi.csv", "a.STF", "a.CAT", "table.csv"])
def test_title_rows(tmp_path, name):
    (tmp_path / name).write_text(SAMPLES[name])
    clean = chinook_engine.read(tmp_path / name)
    (tmp_path / name).write_text(f"Chinook data\nAs of May\n\n{SAMPLES[name]}")
    assert chinook_engine.read(tmp_path / name) == clean


def test_letter_case_and_stray_spaces_through_a_workflow(chinook, tmp_path):
    text = SAMPLES["C050439.ABC"]
    for folder, name, content in (
        ("a", "C050439.ABC", text),
        ("b", "c050439 .abc", text.replace("NORTH T", " north  t").replace("050439", "50439")),
    ):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / name).write_bytes(content.encode("utf-16"))
        chinook("mdl", "--cfiles", tmp_path / folder.upper(), "--stock", "Abc", "--out", tmp_path / f"out-{folder}")
        assert "tag codes: 050439" in (tmp_path / f"out-{folder}/ABC.OUT").read_text()
    assert (tmp_path / "out-a/ABC.MDL").read_bytes() == (tmp_path / "out-b/ABC.MDL").read_bytes()


def recoveries(content, **choices):
    file = document(content)
    (group,) = read_long_table(file, TableSource(file.path, **choices)).groups
    return group.code, group.brood, group.counts[group.counts > 0].tolist()


CLEAN = ("050439", 1977, [12.5, 1300])
HEADER = ["Tag code", "Brood", "Age", "Fishery", "Recoveries"]
ROWS = [[50439, 1977, 2, "NORTH T", 12.5], [50439, 1977, 4, "ESCAPEMENT", 1300]]


@pytest.mark.parametrize("spelling", ['"1,300"', "1 300", "1'300", "1.3E+03", "1300.00"])
def test_thousands_separators(spelling):
    assert recoveries(SAMPLES["table.csv"].replace("1300", spelling)) == CLEAN


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Brood;Age;Fishery;Recoveries\n1977;2;A;1.300\n", "line 2, column 4: '1.300' could mean 1.3 or 1300"),
        ("Brood\tAge\tFishery\tRecoveries\n1977\t2\tA\t1,300\n", "could mean"),
        ("Brood,Age,Fishery,Recoveries\n1977,2,A,1,300\n", "line 2: The line has 5 fields"),
        ("Brood,Age,Age,Fishery,Recoveries\n1977,2,3,A,1\n", "Several columns could be 'Age'"),
    ],
)
def test_ambiguity_is_an_error(text, message):
    with pytest.raises(InputError, match=message):
        recoveries(text)


def workbook(*sheets, merge=(), edit=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"S{number}")
        for row in rows:
            sheet.append(row)
    for cells in merge:
        book.worksheets[0].merge_cells(cells)
    saved, edited = io.BytesIO(), io.BytesIO()
    book.save(saved)
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(edited, "w") as target:
        for name in source.namelist():
            target.writestr(name, re.sub(*edit, source.read(name)) if edit else source.read(name))
    return edited.getvalue()


WITH_FORMULA = [HEADER, ROWS[0], [*ROWS[1][:4], "=13*100"]]
WORKBOOKS = {
    "lost leading zeros": lambda: workbook([HEADER, *ROWS]),
    "title rows": lambda: workbook([["Recoveries"], [], HEADER, *ROWS], merge=["A1:E1"]),
    "several sheets": lambda: workbook([["Notes"], ["none"]], [], [HEADER, *ROWS]),
    "merged headers": lambda: workbook(
        [["Tag", None, "Age", "Fishery", "Estimated"], ["code", "Brood", None, None, "recoveries"], *ROWS],
        merge=["A1:B1", "C1:C2", "D1:D2"],
    ),
    "numbers as text": lambda: workbook([HEADER, *([f" {cell}" for cell in row] for row in ROWS)]),
    "formulas": lambda: workbook(WITH_FORMULA, edit=(rb"</f><v ?/>|</f><v></v>", b"</f><v>1300</v>")),
}


@pytest.mark.parametrize("form", WORKBOOKS)
def test_workbooks(form):
    assert recoveries(WORKBOOKS[form]()) == CLEAN


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: workbook(WITH_FORMULA), "cell E3: Recoveries is a formula with no saved result"),
        (lambda: workbook([HEADER, [*ROWS[0][:4], "#DIV/0!"]]), "cell E2: .*#DIV/0!"),
        (lambda: workbook([HEADER, [*ROWS[0][:4], datetime.date(2020, 1, 2)]]), "cell E2: Recoveries is a date"),
        (lambda: workbook([HEADER, *ROWS], [HEADER, *ROWS]), "S1, S2 fit equally well"),
        (lambda: b"\xd0\xcf\x11\xe0" + bytes(99), r"old \(.xls\)"),
        (lambda: workbook([HEADER])[:200], "workbook cannot be read"),
    ],
)
def test_workbooks_that_cannot_be_used_say_why(make, message):
    with pytest.raises(InputError, match=message):
        recoveries(make())


def test_a_chosen_sheet_settles_a_tie():
    assert recoveries(workbook([HEADER, ROWS[0]], [HEADER, *ROWS]), sheet="s2") == CLEAN


@pytest.mark.parametrize(
    "text",
    [
        "Fishery,Year,Index\nNORTH T,1990,0.5\nNORTH T,1991,0.25\n",
        "Year,NORTH T\n1990,0.5\n91,0.25\n",
        "Our WG4\nFishery,Notes,1990,1991\nNORTH T,ok,0.5,0.25\n",
    ],
)
def test_a_wg4_is_a_long_table_or_a_grid_either_way(text):
    file = document(text)
    assert read_wg4(file, TableSource(file.path)).rows == (
        IndexRow("NORTH T", 1990, 0.5),
        IndexRow("NORTH T", 1991, 0.25),
    )

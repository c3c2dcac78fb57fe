"""Each form gives the clean file's result, or a message that names the cause."""

import datetime
import io
import re
import unicodedata
import zipfile

import openpyxl
import pytest

import chinook_engine
from chinook_engine.formats.fpa import read_fpa
from chinook_engine.formats.long_table import read_long_table
from chinook_engine.formats.mdl import read_cfile
from chinook_engine.formats.sheets import read_sheets
from chinook_engine.formats.tables import read_records
from chinook_engine.formats.text import legacy_bytes
from chinook_engine.formats.wg4 import IndexRow, read_wg4
from chinook_engine.values.errors import InputError
from chinook_engine.values.fisheries import name_key
from chinook_engine.values.regulations import Regulation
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


@pytest.mark.parametrize("name", ["ABC.MDL", "spfi.csv", "a.CAT", "a.FCS", "table.csv", "model.FCS", "fish_CCC.csv"])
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


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Fishery,1990,Notes,1991\nNORTH T,0.5,see 2,0.25\n", "'Notes' was not used"),
        ("Notes,Year,NORTH T\n3,1990,0.5\n,1991,0.25\n", "'Notes' was not used"),
        ("Year,NORTH T,Checked\n1990,0.5,ok\n1991,0.25,2019-05-01\n", "'Checked' was not used"),
        ("Year,NORTH T,\n1990,0.5,ok\n1991,0.25\n", "C (no heading) was not used"),
        ("Year,NORTH T\n1990,0.5\n1991,0.25\nNotes,revised\n", "line 4: This row holds remarks"),
        ("Fishery,1990,1991\nNORTH T,0.5,0.25\nNotes,ok,revised\n", "line 3: This row holds remarks"),
    ],
)
def test_notes_in_a_wg4_grid_are_named_and_not_read(text, said):
    file = document(text)
    assert read_wg4(file, TableSource(file.path)).rows == (
        IndexRow("NORTH T", 1990, 0.5),
        IndexRow("NORTH T", 1991, 0.25),
    )
    assert said in file.messages[0].text


@pytest.mark.parametrize("cells", [("0.5", "closed"), ("0.5x", "0.2x")])
def test_a_fishery_with_a_bad_index_is_not_taken_for_notes(cells):
    file = document("Year,NORTH T,WCVI T\n1990,1,{}\n1991,1,{}\n".format(*cells))
    with pytest.raises(InputError, match=r"column 3.*number is needed"):
        read_wg4(file, TableSource(file.path))


@pytest.mark.parametrize(
    ("cells", "values", "is_said"),
    [
        (['"400,000"', "7"], [400000, 7], True),
        (['"400,000"', '"1,200,000"'], [400000, 1200000], False),
        (['"1,250"', '"0,5"'], [1.25, 0.5], False),
    ],
)
def test_quoted_commas_between_commas_are_thousands_unless_the_file_shows_otherwise(cells, values, is_said):
    file = document("Brood,Age,Fishery,Recoveries\n1977,2,A,{}\n1977,3,A,{}\n".format(*cells))
    (group,) = read_long_table(file, TableSource(file.path)).groups
    assert group.counts[group.counts > 0].tolist() == values
    assert any("'400,000' is 400000" in message.text for message in file.messages) == is_said


def test_cells_that_are_only_formatted_do_not_count():
    far = b'<row r="9"><c r="XFD9" s="0"/></row><row r="1048576"><c r="A1048576" s="0"/></row></sheetData>'
    assert recoveries(workbook([HEADER, *ROWS], edit=(b"</sheetData>", far))) == CLEAN
    assert recoveries(SAMPLES["table.csv"] + ",,,,\n" * 600_000) == CLEAN


def test_a_hidden_sheet_is_mentioned():
    file = document(workbook([HEADER, *ROWS], [HEADER], edit=(rb'(name="S2"[^>]*)"visible"', rb'\1"hidden"')))
    read_long_table(file, TableSource(file.path))
    assert "Hidden sheets are not read: 'S2'" in file.messages[0].text


def test_dates_are_shown(tmp_path):
    days = [datetime.date(1981, 5, 15), datetime.datetime(1981, 5, 15, 6, 30)]
    (tmp_path / "a.xlsx").write_bytes(workbook([["Stock", "Released"], *(["A", day] for day in days)]))
    assert [row["Released"] for row in chinook_engine.read(tmp_path / "a.xlsx")] == [
        "1981-05-15",
        "1981-05-15 06:30:00",
    ]


def test_an_fpa_whose_first_year_is_wrong_is_read_by_its_columns():
    fpa = read_fpa(file := document(SAMPLES["a.fpa"].replace("1999", "2000")))
    assert (fpa.years.tolist(), fpa.blocks[0][0].tolist()) == ([1999, 2000], [1, 0.5])
    assert file.messages[0].is_warning
    assert "from 1999 to 2000, but lines 2 and 3 say 2000 to 2000" in file.messages[0].text
    for labels in ("98\t00", "80\t81", "99"):
        with pytest.raises(InputError, match=r"Make them agree|values for 1 year"):
            read_fpa(document(SAMPLES["a.fpa"].replace("99\t00", labels)))


@pytest.mark.parametrize(("on_disk", "typed"), [("NFD", "NFC"), ("NFC", "NFD"), ("NFD", "NFD")])
def test_an_accent_is_the_same_whether_or_not_it_is_written_apart(chinook, tmp_path, on_disk, typed):
    def saved(text):
        return unicodedata.normalize(on_disk, text)

    (folder := tmp_path / saved("Données")).mkdir()
    (folder / saved("C050439.ÉTÉ")).write_bytes(saved(SAMPLES["C050439.ABC"]).encode())
    source, stock = (unicodedata.normalize(typed, text) for text in (str(tmp_path / "Données"), "été"))
    recipe = f"format = 1\ntool = 'mdl'\nstock = '{stock}'\n[source]\nfolder = '{source}'\n"
    (tmp_path / "a.toml").write_bytes(recipe.encode())
    chinook("run", tmp_path / "a.toml", "--out", tmp_path / "out")
    written = next((tmp_path / "out").glob("*.MDL")).read_bytes()
    assert written.startswith("ÉTÉ".encode("cp1252"))
    assert legacy_bytes([saved("Baïe")]) == b"Ba\xefe\r\n"
    assert read_cfile(document(saved(SAMPLES["C050439.ABC"].replace("NORTH", "BAÏE")))).fisheries[0] == "BAÏE T"
    printed = chinook("replay", next((tmp_path / "out").glob("*.OUT")), "--out", tmp_path / "again")
    assert not re.search("NOT IDENTICAL|edited", printed)
    (tmp_path / "a.xlsx").write_bytes(workbook([["Stock", "Fishery"], ["A", saved("Baïe")]]))
    assert chinook_engine.read(tmp_path / "a.xlsx") == [{"Stock": "A", "Fishery": "Baïe"}]
    assert name_key(saved("baïe")) == "BAÏE"


def test_a_stray_byte_in_utf8_is_not_passed_over():
    mixed, plain = document("Baïe\n".encode() + b"caf\xe9\n"), document("Baïe\ncafé\n".encode("cp1252"))
    assert mixed.text.endswith("café\n")
    assert "line 2: The file seems to be UTF-8" in mixed.messages[0].text
    assert (plain.text, plain.messages) == ("Baïe\ncafé\n", [])


def test_one_column_of_names_keeps_its_spaces():
    (sheet,) = read_sheets(document("Fishery\nNORTH T\nTCOL R N\n"))
    assert [cells for _, cells in sheet.rows] == [["Fishery"], ["NORTH T"], ["TCOL R N"]]


@pytest.mark.parametrize(("headings", "years"), [("From,To", (1990, 1995)), ("Opened,Ended", (None, None))])
def test_years_are_read_or_the_user_is_told_that_the_rows_hold_for_all_years(headings, years):
    table = document(f"Fishery,{headings},Shaker mort\nNORTH T,1990,1995,0.3\n", "rules.csv")
    rows = read_records(table, TableSource(table.path), Regulation).rows
    assert rows == (Regulation("NORTH T", *years, release_mortality=0.3),)
    assert any("Every row holds for all years" in str(each) for each in table.messages) == (years[0] is None)

import numpy as np
import pytest

from chinook_engine.formats.cds import read_cds
from chinook_engine.formats.mdl import mdl_bytes, read_cfile, read_mdl
from chinook_engine.values.errors import InputError
from chinook_engine.values.recoveries import Mdl
from tests.support import DATA, document, mdl_at, real_data, write_cfile

COUNTS = {"NORTH T": (3, 40, 60, 10), "TCOL R N": (5, 20, 30, 10), "ESCAPEMENT": (10, 50, 100, 40)}


@real_data
def test_all_81_real_files_are_written_back_with_the_same_values():
    paths = list(DATA.glob("bpc-*/mdl/*.MDL"))
    assert len(paths) == 81
    for path in paths:
        mdl, original = mdl_at(path), path.read_text().splitlines()
        is_integer = "," not in original[-1]
        written = mdl_bytes(mdl, integer=is_integer).decode().split("\r\n")[:-1]
        assert written[:61] == [line.strip() for line in original[:61]]
        if is_integer:
            assert written[61:] == original[61:]
        else:
            np.testing.assert_allclose(
                np.loadtxt(written[61:], delimiter=","), np.loadtxt(original[61:], delimiter=","), rtol=0, atol=1e-9
            )


def test_both_layouts_as_text():
    mdl = Mdl("ABC", 10, 20, ("NORTH T",), np.array([[0.25, 100], [1.5, 0], [2.4999, 1 / 3], [0, 12345]]))
    head = "ABC\r\nMODEL\r\n10\r\n20\r\n5\r\n1\r\nNORTH T\r\n"
    assert mdl_bytes(mdl).decode() == head + "0.25,100\r\n1.5,0\r\n2.4999,0.333333\r\n0,12345\r\n"
    assert mdl_bytes(mdl, integer=True).decode() == head + "0000100100\r\n0000200000\r\n0000200001\r\n0000012345\r\n"
    with pytest.raises(InputError, match="five characters"):
        mdl_bytes(Mdl("ABC", 0, 0, ("A",), np.full((4, 2), 1e5)), integer=True)


def test_a_wrong_fishery_count_is_noted_and_the_names_counted():
    mdl = read_mdl(file := document("ABC\nMODEL\n1\n1\n5\n55\nNORTH T\n" + "1,2\n" * 4))
    assert mdl.fisheries == ("NORTH T",)
    assert "states 55" in file.messages[0].text


@pytest.mark.parametrize(
    ("names", "row"), [("A T", "00011234"), ("A T", "    1 1234"), ("A T", "   11234"), ("A T\nESCAPE", "0000101234")]
)
def test_cfile_field_widths(names, row):
    group = read_cfile(document(f"050439\n03\n10\n20\n6\n1\n{names}\n" + f"{row}\n" * 5)).group
    assert (group.code, group.brood, group.first_age, group.counts.tolist()) == ("050439", 2003, 2, [[1, 1234]] * 5)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[:-4], "line 12: The row"),
        (lambda text: text[:-16], "line 11: The file ends after 3 age rows"),
        (lambda text: text[:12], "line 3: The file ends inside its header"),
        (lambda text: text.replace("   40   20", "  -40   20"), "line 10: NORTH T is -40"),
        (lambda text: text.replace("   40   20", "   4O   20"), "line 10, value 1: Found '4O'"),
        (lambda text: text.replace("    3    5", "  nan    5"), "line 9"),
        (lambda text: text.replace("010102", "010101"), "line 1: Tag code 010101 is also in C010101.TST"),
        (lambda text: text.replace("TCOL R N", "TCOL R S"), "line 8: Fishery 2 is 'TCOL R S'"),
    ],
)
def test_a_bad_cfile_names_the_file_and_line_and_writes_nothing(chinook, tmp_path, spoil, message):
    write_cfile(tmp_path / "c", "010101", 1977, COUNTS)
    bad = write_cfile(tmp_path / "c", "010102", 1977, COUNTS)
    bad.write_text(spoil(bad.read_text()))
    assert f"C010102.TST, {message}" in chinook(
        "mdl", "--cfiles", tmp_path / "c", "--stock", "tst", "--out", tmp_path / "out", status=2
    )
    assert not (tmp_path / "out").exists()


def test_no_tag_code_of_a_cds_is_passed_over():
    file = document("URB 1979 050101\nURB 1979 050999\n050102.URB\nand 050103.\n")
    assert read_cds(file, ("050101", "050102", "050103")) == ("050101", "050102", "050103")
    (message,) = file.messages
    assert "line 2: 050999 looks like a tag code, but has no recoveries" in message.text


def test_a_cds_is_any_text_with_tag_codes():
    known = ("050439", "631234", "H10101", "999999")
    assert read_cds(document("Codes for 1977\n50439, released 250000\nC631234.URB h10101\n"), known) == known[:3]
    with pytest.raises(InputError, match="line 2: Tag code 050439 is also listed at line 1"):
        read_cds(document("050439\n050439\n"), known)
    with pytest.raises(InputError, match="line 2: There are no recoveries for tag code 123456"):
        read_cds(document("050439\n123456\n"), known)

"""SPFI, FPA, HRJ and Coshak4 OUT files with faults that a reader could pass over."""

import pytest

from chinook_engine.formats.fpa import read_fpa
from chinook_engine.formats.hrj import read_hrj
from chinook_engine.formats.legacy_out import read_legacy_out
from chinook_engine.formats.spfi import read_spfi
from chinook_engine.values.errors import InputError
from tests.support import document


@pytest.mark.parametrize(
    ("reader", "text", "message"),
    [
        (read_spfi, "YEAR,SPFI,,A\n1979,1,,1\nPreliminary\n1980,2,,2\n", "Year 1980 comes after text"),
        (read_fpa, "0,1,x\n1979\n1979\n0,79\n0,1\n1\n1\n1\n", "line 1: The fishery is number 0"),
        (read_fpa, "1,1,x\n1979\n1980\n0,79,80\n0,1,1\n1\n1,1\n1,1\n", "Found 1 value for 2 years"),
        (read_hrj, "1979.5 0 2 5\n1979.5 1 2 1 1 1 1 9\n", "line 1: Found 1979.5 where a whole number"),
    ],
)
def test_a_fault_is_named(reader, text, message):
    with pytest.raises(InputError, match=message):
        reader(document(text))


def test_a_breadcrumbs_file_names_are_whole_and_a_blank_one_is_not_the_next_line():
    text = "yearling stock: True\nCDS File: C:\\BPC V1.22 copy.old\\a.cds\nCCF File:\nPSL File: x.psl WG4 File: NULL\n"
    assert read_legacy_out(document(text)).options == {
        "yearling": "True",
        "CDS": "C:\\BPC V1.22 copy.old\\a.cds",
        "PSL": "x.psl",
    }

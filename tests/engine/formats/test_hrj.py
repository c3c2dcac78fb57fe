import numpy as np
import pytest

from chinook_engine.formats.hrj import hrj_bytes, read_hrj
from chinook_engine.formats.text import load
from chinook_engine.values.errors import InputError
from tests.support import DATA, HRJ, document, real_data

TEXT = """1980 0 3 11 12 1 2 3 4
1980 1 3 1 2 3 4 5 6 7 8 900.5 500.25
1980 2 3 0 0 0 0 0 0 0 0 900.5 500.25
1982 0 2 9 0 0
1982 1 2 1 2 3 4 50
1982 2 2 0 0 0 0 50
1983 0 1
1983 1 1
1983 2 1
"""


def test_short_and_absent_broods():
    for hrj in (first := read_hrj(document(TEXT)), read_hrj(document(hrj_bytes(first)))):
        assert (hrj.broods.tolist(), hrj.rows_seen.tolist(), hrj.first_age) == ([1980, 1982, 1983], [2, 1, 0], 2)
        assert hrj.values[:, 0, :2, 0].tolist() == [[1, 2], [3, 4], [5, 6], [7, 8], [900.5, 500.25]]
        assert hrj.strays[0, :2].tolist() == [[1, 3], [2, 4]]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1983 2 1\n", "", "line 8.*cut short"),
        ("1982 2 2 0 0 0 0 50", "1982 2 2 0 0 0", "line 6.*cut short"),
        ("5 6 7", "5 x 7", "line 2, value 9"),
        ("5 6 7", "5 -6 7", "line 2.*negative"),
        ("5 6 7", "5 nan 7", "line 2, value 9"),
        ("1982", "1980", "line 4.*twice"),
        ("1982 2 2", "1982 1 2", "line 6.*missing or repeated"),
    ],
)
def test_faults_name_their_line(old, new, message):
    with pytest.raises(InputError, match=message):
        read_hrj(document(TEXT.replace(old, new)))


@real_data
@pytest.mark.parametrize(("folder", "count"), [(HRJ, 79), (DATA / "hrj-older/2013", 69), (DATA / "hrj-older/2011", 32)])
def test_every_vintage(folder, count):
    hrj = read_hrj(load(folder / "URBB1.HRJ"))
    assert (hrj.fishery_count, hrj.strays is None) == (count, count == 32)
    assert hrj.quantity("catch")[0, :, 0].tolist() == [0, 8, 143, 100]
    np.testing.assert_array_equal(read_hrj(document(hrj_bytes(hrj))).values, hrj.values)

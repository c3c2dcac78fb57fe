import re
from xml.etree import ElementTree

import numpy as np

from chinook_engine.formats.svg import figure
from chinook_engine.values.views import Chart, Series, bars


def drawn(*series):
    return ElementTree.fromstring(figure(Chart("", "", "", series)))


def words(root):
    return [each.text for each in root.iter("text") if each.text]


def test_a_box_is_drawn_to_scale_in_svg():
    box = Series("A", [0, 1], [0, np.nan], "box", [-10, np.nan], [20, np.nan], ([-5, np.nan], [10, np.nan]))
    paths = ElementTree.fromstring(figure(Chart("", "", "", [box], ["a", "b"]))).iter("path")
    (path,) = (each.get("d") for each in paths if len(each))
    low, lower, median, upper, high = (f"{10 + (21 - level) * 240 / 31:.1f}" for level in (-10, -5, 0, 10, 20))
    assert path.startswith(f"M290.0 {low}V{lower}M290.0 {upper}V{high}")
    assert path.endswith(f" {median}h256.0")


def test_years_are_whole_and_large_numbers_have_no_exponent():
    shown = words(drawn(Series("A", [2014, 2015, 2016], [0, 1e6, 2e6])))
    assert shown == ["0", "500,000", "1,000,000", "1,500,000", "2,000,000", "2014", "2015", "2016"]


def test_a_gap_in_either_axis_moves_no_other_point():
    def places(x, y):
        return [(each.get("cx"), each.get("cy")) for each in drawn(Series("A", x, y, "points")).iter("circle")]

    assert places([2000, np.nan, 2001, 2002], [1, 1, np.inf, 2]) == places([2000, 2002], [1, 2])


def test_dashes_rings_and_intervals_are_drawn():
    x = [0, 1]
    root = drawn(Series("A", x, x, "dashed"), Series("B", x, x, "rings"), Series("C", [0], [1], "points", [0], [2]))
    assert sum("stroke-dasharray" in each.attrib for each in root.iter("path")) == 1
    assert [each.get("fill") == "none" for each in root.iter("circle")] == [True, True, False]
    # The interval spans the 240 units of height, but for a margin of 3% at either end.
    assert any(re.fullmatch(r"M\S+ 243.2V16.8", each.get("d")) for each in root.iter("path"))


def test_only_a_scatter_plot_leaves_out_zero():
    def labels(style):
        return {each.text for each in drawn(Series("A", [1, 2], [100, 110], style)).iter("text")}

    assert "0" in labels("line") and "0" not in labels("points")


def test_long_names_get_room_and_short_ones_stay_level():
    def drawing(name):
        return figure(bars("", "", "", [name] * 10, {"A": np.ones(10)}))

    assert 'rotate(-90)" text-anchor="end">1982' not in drawing("1982")
    assert float(re.search(r"0 0 900 (\d+)", drawing("x" * 40))[1]) > 250 + 40 * 6

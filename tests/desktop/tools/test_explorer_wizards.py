import csv

import numpy as np
import openpyxl

from chinook_engine.values.views import Chart, Table, tables_in


def test_switching_stock_and_strays_redraws_and_gaps_are_not_zeros(user, example):
    user.open(example / "explorer.toml")
    user.go("One stock")
    before = user.view("Brood rate").series[2].y
    user.choose("strays", "count as terminal")
    assert (
        np.nanmin(user.view("Brood rate").series[2].y - before)
        >= 0
        < np.nanmax(user.view("Brood rate").series[2].y - before)
    )
    user.choose("focus", "ELM")
    assert np.isnan(user.view("ISBM", Chart).series[0].y).all()
    assert "no tagged broods in the base period" in user.view("Gaps").column("reason")
    user.go("Side by side")
    user.tick("FIR", "Show")
    assert [series.name for series in user.view("Brood rate").series] == ["ALD", "BIR", "CED", "FIR"]


def test_sace_from_an_fcs_file_to_a_marked_export(user, example, tmp_path):
    user.click("start:sace")
    user.type("runs", example / "tables/runs.FCS")
    user.type("hrj.folder", example / "hrj")
    user.edit("DOG", "Indicator", "NONE")
    user.go("Sparse data")
    user.edit(("ALD", 1989, 4), "Replace by", "regression")
    assert len(user.view("By brood").series[-1].x) == 1
    user.go("Projection")
    user.choose("projection.method", "Mean of the last 6")
    assert "projected: mean 6" in user.view("Maturation and AEQ", Table).column("source")
    user.write(tmp_path)
    with (tmp_path / "sace_maturation.csv").open() as file:
        rows = {(row["stock"], row["year"], row["age"]): row for row in csv.DictReader(file)}
    assert rows["ALD", "1993", "4"]["source"] == "filled: regression"
    assert rows["ALD", "1993", "3"]["maturation"] == ""
    user.type("earlier", tmp_path / "sace_maturation.csv")
    same = user.view("Against the earlier run").series[0]
    np.testing.assert_allclose(same.x[5:], same.y[5:], atol=1e-6)


def test_the_window_and_workbook_have_words_for_headings_and_the_csv_files_keep_their_names(user, example, tmp_path):
    user.open(example / "explorer.toml")
    user.write(tmp_path)
    assert not [
        heading
        for table in tables_in(user.wizard.page.preview.views)
        for heading in table.headings
        if "_" in heading or heading.islower()
    ]
    assert openpyxl.load_workbook(tmp_path / "era.xlsx")["BYER"]["D1"].value == "Ocean landed"
    assert (tmp_path / "byer.csv").read_text().startswith("stock,brood,byer,ocean_landed,")

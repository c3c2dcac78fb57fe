"""The exploitation rate analysis and the fit of its regulations, against the CTC's files."""

from dataclasses import replace

import numpy as np
import pytest

from chinook_engine.data.fisheries import ERA_NAMES
from chinook_engine.formats.export import csv_bytes
from chinook_engine.formats.hrj import read_hrj
from chinook_engine.formats.text import load
from chinook_engine.loading.hrj_sets import HrjSet
from chinook_engine.methods.era import Cohorts
from chinook_engine.running.job import Job, Memory
from chinook_engine.tools.era.recipe import EraRegulations, HrjRecipe, RegulationsRecipe
from chinook_engine.tools.era.regulations import RegulationsWorkflow
from chinook_engine.tools.era.workflow import HrjWorkflow
from chinook_engine.tools.mdl.recipe import MdlRecipe, Source
from chinook_engine.tools.mdl.workflow import MdlWorkflow
from chinook_engine.values.regulations import Regulations
from chinook_engine.values.sources import HrjSource, TableSource
from tests.support import DATA, HRJ, assert_figure, real_data

pytestmark = real_data
RECIPE = HrjRecipe(hrj=HrjSource(HRJ))


@pytest.fixture(scope="module")
def memory():
    return Memory()


@pytest.fixture(scope="module")
def legacy(memory):
    sets = {
        method: HrjSet(HrjSource(HRJ, kind), Job(memory=memory))
        for method, kind in (("brood", "B1"), ("calendar", "C1"))
    }
    return {method: files.load(files.stocks) for method, files in sets.items()}


@pytest.fixture(scope="module")
def workflow(memory):
    return HrjWorkflow(RECIPE, Job(memory=memory))


def distances(pairs):
    """Of incidental mortality, of AEQ total mortality, and the 95th percentile of first cohorts of 500 or more."""
    ours, real = (np.concatenate([hrj.values for hrj in side], axis=1) for side in zip(*pairs, strict=True))
    first, real_first = ours[4, :, 0, 0], real[4, :, 0, 0]
    return (
        np.abs(ours[3].round() - real[3]).sum() / (real[3] - real[2]).sum(),
        np.abs(ours[1].round() - real[1]).sum() / real[1].sum(),
        np.percentile(np.abs(first[real_first >= 500] / real_first[real_first >= 500] - 1), 95),
    )


def distances_of(workflow, legacy, method):
    return distances([(workflow.era.hrj(code, method), legacy[method][code]) for code in workflow.era.stocks])


@pytest.mark.parametrize(
    ("method", "most", "figures"),
    [
        ("brood", (0.025, 0.005, 0.01), ("2.1%", "0.36%", "0.79%")),
        ("calendar", (0.12, 0.02, 0.02), ("11.4%", "1.8%", "1.8%")),
    ],
)
def test_the_58_stocks_from_landed_catch(workflow, legacy, method, most, figures):
    found = distances_of(workflow, legacy, method)
    assert len(workflow.era.stocks) == 58
    assert np.all(np.less(found, most))
    for name, value, stated in zip(("incidental", "AEQ", "cohorts"), found, figures, strict=True):
        assert_figure(name, value, stated)
    if method == "brood":
        shown = next(view for view in workflow.views() if view.title.startswith("Difference from"))
        assert shown.rows[0] == pytest.approx(("All", *(100 * np.array(found))), abs=0.01)


def test_the_58_stocks_under_the_models_constants(memory, legacy):
    recipe = replace(RECIPE, method="brood", regulations=EraRegulations("constant"))
    assert_figure("incidental", distances_of(HrjWorkflow(recipe, Job(memory=memory)), legacy, "brood")[0], "53%")


def test_incomplete_broods_given_the_legacy_mortality(workflow, legacy):
    for files in legacy.values():
        broods = 0
        for code, stock in workflow.era.stocks.items():
            real = files[code].values[:, files[code].rows_seen > 0]
            ours = Cohorts.of(stock, real[3]).values
            assert np.abs(ours[:2].round() - real[:2])[:, ~stock.complete].max(initial=0) <= 1, code
            broods += (~stock.complete).sum()
        assert_figure("incomplete broods", broods, "137")


def test_the_legacy_faults_and_the_runaway_cell_are_named(workflow):
    said = "\n".join(message.text for message in workflow.messages() if message.is_warning)
    assert "GAD C1 brood 1978 age 2 in PGSDO S" in said
    assert "JNST N (2000-2002)" in said
    raised = {}
    for code, _, fault, *_, percent in workflow.faults.rows:
        if fault.startswith("Missing"):
            raised[code] = max(raised.get(code, 0), percent)
    assert list(raised) == ["ATN", "COW", "HAR", "KLY", "MSH", "PHI", "SPY"]
    assert all(f"{code} (201" in said for code in raised)
    assert (raised["MSH"], raised["PHI"]) == pytest.approx((78, 125), abs=1)


def test_the_command_writes_files_as_the_legacy_program_did(chinook, tmp_path, legacy):
    chinook("hrj", HRJ, "--stocks", "urb", "QUI", "--method", "calendar", "--out", tmp_path)
    assert sorted(path.name for path in tmp_path.glob("*.HRJ")) == ["QUIC1.HRJ", "URBC1.HRJ"]
    for code in ("URB", "QUI"):
        ours, real = (folder.joinpath(f"{code}C1.HRJ").read_text().splitlines() for folder in (tmp_path, HRJ))
        assert [len(line.rstrip()) for line in ours] == [len(line.rstrip()) for line in real]
        assert ours[:-80:80] == real[:-80:80]
        assert (
            read_hrj(load(tmp_path / f"{code}C1.HRJ")).quantity("catch") == legacy["calendar"][code].quantity("catch")
        ).all()


def test_an_older_file_shows_how_many_broods_it_averaged(tmp_path):
    folder = DATA / "hrj-older" / "2011"
    drawn_on = read_hrj(load(folder / "URBB1.HRJ")).quantity("cohort")[0, 0]
    names = [f"{'T' * int(fish < drawn_on.max())}AREA {f} S" for f, fish in enumerate(drawn_on)]
    (tmp_path / "list.csv").write_text(
        "\n".join(["Fishery,Number", *(f"{name},{n}" for n, name in enumerate(names, 1))])
    )
    era = HrjWorkflow(HrjRecipe(hrj=HrjSource(folder, fishery_list=TableSource(tmp_path / "list.csv")))).era
    assert era.gathered["URB"].averaged == 5


def test_regulations_fitted_to_two_thirds_of_the_stocks_hold_for_the_rest(memory, legacy, tmp_path):
    codes, found = list(legacy["brood"]), []
    for fold in range(3):
        rest = tuple(codes[fold::3])
        fit = RegulationsRecipe(
            stocks=tuple(code for code in codes if code not in rest), start="era-rates", hrj=HrjSource(HRJ)
        )
        fitted = RegulationsWorkflow(fit, Job(memory=memory))
        assert not np.ptp(fitted.fitting.start.pnv, axis=0).any()
        (table := tmp_path / f"{fold}.csv").write_bytes(csv_bytes(fitted.table))
        recipe = replace(
            RECIPE, stocks=rest, method="brood", regulations=EraRegulations("constant", TableSource(table))
        )
        found.append(distances_of(HrjWorkflow(recipe, Job(memory=memory)), legacy, "brood")[0])
    assert max(found) < 0.05
    for value, stated in zip(found, ("3.7%", "3.8%", "2.3%"), strict=True):
        assert_figure("incidental", value, stated)
    # The step in Canadian troll PNV is found in its year, and so are the closures.
    north = {row[2]: row for row in fitted.table.rows if row[1] == "NORTH T"}
    assert [north[year][4] for year in (1986, 1987)] == pytest.approx([0.39, 0.66], abs=0.02)
    assert [year for year, row in north.items() if row[12]] == [1996]


def test_new_mdl_recipes_come_close_to_the_real_incidental_mortality(memory, legacy):
    apart = dict.fromkeys(("era", "constant", "real"), 0)
    for code, real in legacy["brood"].items():
        source = Source("hrj", hrj=HRJ / f"{code}B1.HRJ", broods=tuple(real.broods[real.complete].tolist()))
        apart["real"] += (real.quantity("total") - real.quantity("catch"))[real.complete].sum()
        for start in ("era", "constant"):
            recipe = MdlRecipe(code, strays="keep", source=source, regulations=Regulations(start=start))
            flow = MdlWorkflow(recipe, Job(memory=memory)).flow
            assert flow.inputs.fisheries == ERA_NAMES
            apart[start] += np.abs(flow.cohort.mortality.round() - real.quantity("total")[real.complete]).sum()
    assert_figure("from the ERA's table", apart["era"] / apart["real"], "2.4%")
    assert_figure("from the constants", apart["constant"] / apart["real"], "53%")


def test_a_brood_that_awaits_age_6_is_named(chinook, tmp_path):
    (names := tmp_path / "f.csv").write_text("name\n" + "".join(f"{name}\n" for name in ERA_NAMES[:69]))
    printed = chinook("hrj", DATA / "hrj-five-ages", "--fishery-list", names, "--out", tmp_path / "out")
    assert "counts QUI (2009) as complete" in printed

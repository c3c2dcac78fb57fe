from dataclasses import replace

import numpy as np
import pytest

from chinook_engine.formats.fpa import fpa_bytes, read_fpa
from chinook_engine.running.recipes import load_recipe
from chinook_engine.tools.terminal_fp.recipe import TerminalRecipe
from chinook_engine.tools.terminal_fp.workflow import TerminalWorkflow
from chinook_engine.values.errors import InputError
from chinook_engine.values.messages import texts
from chinook_engine.values.policy import Fpa
from chinook_engine.values.sources import TableSource
from tests.support import document


def test_terminal_adjustment(tmp_path):
    (tmp_path / "a.fpa").write_bytes(fpa_bytes(Fpa(17, "River", np.arange(1999, 2002), {0: np.full((4, 3), 0.5)})))
    (tmp_path / "c.csv").write_text(
        "stock,year,observed,modeled,fishery\n2,2000,300,100,TCOL R N\n2,2001,50,0,17\n2,2000,1,9,40\n"
    )
    workflow = TerminalWorkflow(TerminalRecipe(fpa=tmp_path / "a.fpa", catches=TableSource(tmp_path / "c.csv")))
    blocks = read_fpa(document(workflow.files()["terminal-fp.fpa"])).blocks
    assert (blocks[0].tolist(), blocks[2].tolist()) == ([[0.5] * 3] * 4, [[0.5, 1.5, 0.5]] * 4)
    assert "Choose the STK file" in workflow.messages()[1].text
    assert "modelled catch is 0 for 2 in 2001" in workflow.messages()[0].text


def test_a_scalar_that_takes_the_rate_past_one_is_a_warning(example, tmp_path):
    recipe = load_recipe(example / "terminal-fp.toml")
    assert texts(TerminalWorkflow(recipe).messages(), "warning") == []
    (tmp_path / "c.csv").write_text("stock,year,observed,modelled\nALD,1990,500,100\nALD,1991,200,100\n")
    (text,) = texts(TerminalWorkflow(replace(recipe, catches=TableSource(tmp_path / "c.csv"))).messages(), "warning")
    assert "past 1, so the model would catch more fish than there are: ALD in 1990 (up to 1." in text


def test_files_that_are_not_of_one_calibration(example, tmp_path):
    def workflow(fishery, blocks):
        (tmp_path / "a.fpa").write_bytes(fpa_bytes(Fpa(fishery, "", np.array([1990]), blocks)))
        (tmp_path / "c.csv").write_text(f"stock,year,observed,modelled,fishery\nALD,1990,50,100,0{fishery}\n")
        stk, catches = example / "mdl/example.STK", TableSource(tmp_path / "c.csv")
        return TerminalWorkflow(TerminalRecipe(fpa=tmp_path / "a.fpa", stk=stk, catches=catches))

    ones = np.ones((4, 1))
    assert workflow(1, {0: ones}).messages() == []
    with pytest.raises(InputError, match="block for stock 40, but this STK ends at stock"):
        workflow(1, {0: ones, 40: ones}).files()
    for uncaught in (workflow(1, {0: ones, 1: 0 * ones}), workflow(2, {0: ones})):
        assert "ALD in 1990, but the scalars or base rates are 0" in uncaught.messages()[0].text

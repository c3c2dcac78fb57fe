"""Switching among the 58 real stocks."""

from chinook_desktop.tools import TOOLS
from chinook_engine.workflows.era.recipe import EraRecipe
from chinook_engine.workflows.hrj_sets import HrjSource
from tests.benchmarks.timing import window
from tests.support import HRJ


def run(_):
    with window() as (user, time_change):
        user.window.start(TOOLS["era"], EraRecipe(hrj=HrjSource(HRJ)))
        user.go("One stock")
        for tab in (0, 1):
            user.wizard.page.preview.decks[0].tabs.setCurrentIndex(tab)
            name = f"switch stock, {user.wizard.page.preview.views[tab].title.lower()} plot"
            time_change(name, lambda turn, tab=tab: user.find("focus").setCurrentIndex(1 + 6 * turn + tab))

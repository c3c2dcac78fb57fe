"""Switching among the 58 real stocks."""

from chinook_desktop.catalogue import TOOLS
from chinook_engine.tools.explorer.recipe import ExplorerRecipe
from chinook_engine.values.sources import HrjSource
from tests.benchmarks.timing import window
from tests.support import HRJ


def run(_):
    with window() as (user, time_change):
        user.window.start(TOOLS["era"], ExplorerRecipe(hrj=HrjSource(HRJ)))
        user.go("One stock")
        for tab in (0, 1):
            user.wizard.page.preview.decks[0].tabs.setCurrentIndex(tab)
            name = f"switch stock, {user.wizard.page.preview.views[tab].title.lower()} plot"
            time_change(name, lambda turn, tab=tab: user.find("focus").setCurrentIndex(1 + 6 * turn + tab))

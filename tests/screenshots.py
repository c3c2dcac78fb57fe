"""python -m tests.screenshots: remake the manual's pictures from the simulated example."""

import contextlib
import os
import tempfile
from pathlib import Path

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from chinook_desktop.catalogue import TOOLS
from chinook_desktop.shell import theme
from chinook_desktop.shell.window import MainWindow
from chinook_engine.example.project import recipes, write_example
from chinook_engine.running.recipes import load_recipe, save_recipe
from chinook_engine.values.fields import with_value
from tests.desktop.driver import Driver
from tests.support import ROOT

PICTURES = {
    "mdl-recoveries": ("mdl-base-period.toml", "Recoveries", 0),
    "mdl-map": ("mdl-base-period.toml", "First fishery map", 0),
    "mdl-results": ("mdl-base-period.toml", "Results", 0),
    "mdl-out-of-base": ("mdl-out-of-base.toml", "Out of base", 0),
    "calibration-uncertainty": ("calibration.toml", "Uncertainty", 0),
    "calibration-results": ("calibration.toml", "Results", 0),
    "policy-stock-ages": ("policy-wcvi.toml", "Stock-ages", 0),
    "audit-findings": ("audit.toml", "Findings", 0),
    "explorer": ("explorer.toml", "One stock", 1),
    "model-what-if": ("model-what-if.toml", "What if", 0),
    "assessment": ("assess.toml", "Tag data", 0),
    "simulator": ("simulate.toml", "Results", 0),
    "sace": ("sace.toml", "Runs and indicators", 0),
}

with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
    os.environ["CHINOOK_DESKTOP_HOME"] = scratch
    example = Path("example")  # relative, so that the pictures show no path of this computer
    write_example(example)
    by_name = {name: recipe for name, _, recipe in recipes(example)}
    application = QApplication([])
    theme.apply("light")
    user = Driver(MainWindow())
    user.window.resize(1366, 760)
    user.window.show()
    user.open(example / "project.toml")
    user.click("rebuild")
    edited = example / "stocks/BIR.toml"
    save_recipe(with_value(load_recipe(edited), "strays", "drop"), edited)
    user.window.current.banner.say("")
    user.window.current.refresh()
    user.wait()
    user.window.grab().save(str(ROOT / "docs/images/project.png"))
    user.window.close_tab(1)
    user.window.home.chain.grab().save(str(ROOT / "docs/images/chain.png"))
    for picture, (name, step, tab) in PICTURES.items():
        user.window.start(TOOLS[by_name[name].tool], by_name[name], example / name)
        user.wait()
        user.go(step)
        user.wizard.page.preview.decks[0].tabs.setCurrentIndex(tab)
        user.wait()
        user.window.grab().save(str(ROOT / "docs" / "images" / f"{picture}.png"))
        user.window.close_tab(1)
    user.window.deleteLater()
    application.sendPostedEvents(None, QEvent.Type.DeferredDelete)

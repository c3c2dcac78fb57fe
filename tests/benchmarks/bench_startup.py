"""From starting Python to a painted window."""

from tests.benchmarks.timing import python, report, seconds

BARE = (
    "import pyqtgraph as pg; application = pg.mkQApp(); window = pg.PlotWidget(); window.show(); "
    "application.processEvents()"
)
OURS = """
from PySide6.QtWidgets import QApplication
QApplication.exec = lambda _: QApplication.processEvents()
from chinook_desktop.app import main
main([])"""


def run(_):
    report(
        "the home page",
        seconds(lambda _: python("-c", OURS)),
        seconds(lambda _: python("-c", BARE)),
        "a bare PySide6 and pyqtgraph window",
    )

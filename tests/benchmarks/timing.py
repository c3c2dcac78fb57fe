"""Medians, printed with their ratio to a baseline."""

import statistics
import subprocess
import sys
import time
from contextlib import contextmanager

import numpy as np


def seconds(action, repeats=9):
    times = []
    for turn in range(repeats):
        start = time.perf_counter()
        action(turn)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def _clocked(action, turn):
    start, used = time.perf_counter(), time.process_time()
    action(turn)
    return time.perf_counter() - start, time.process_time() - used


def report(name, taken, baseline, against):
    print(
        f"  {name:58}{taken * 1000:9.1f} ms {taken / baseline:7.2f} x {against} ({baseline * 1000:.1f} ms)", flush=True
    )


def python(*arguments):
    return subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True, text=True).stdout


def peak_megabytes(code):
    """Of a new process. Linux only."""
    return int(python("-c", f"{code}\nprint(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])")) / 1024


@contextmanager
def window():
    """A driver, and a function that times a change from the recipe edit to the finished repaint."""
    import pyqtgraph as pg

    from chinook_desktop.shell import theme
    from chinook_desktop.shell.window import MainWindow
    from tests.desktop.driver import Driver

    application = pg.mkQApp()
    theme.apply("light")
    bare = pg.PlotWidget()
    bare.resize(900, 400)
    bare.show()

    def redraw(turn):
        bare.clear()
        for line in range(4):
            bare.plot(np.arange(40), np.arange(40) % 7 + line + turn, symbol="o")
        application.processEvents()
        bare.repaint()

    user = Driver(MainWindow())
    user.window.resize(1366, 700)
    user.window.show()

    def time_change(name, change, repeats=21, before=lambda: None):
        """Returns the two times, and prints them if it has a name."""

        def step(turn):
            change(turn)
            user.wait()
            assert not user.message, user.message

        # By turns, so that both meet the same load. Processor time leaves out waiting for other programs.
        times = []
        for turn in range(repeats):
            before()
            times.append([*_clocked(step, turn), *_clocked(redraw, turn)])
        taken, used, baseline, baseline_used = np.median(times, axis=0)
        if name:
            report(name, taken, baseline, "a bare pyqtgraph redraw")
            report("  in processor time", used, baseline_used or np.nan, "the same")
        return taken, baseline

    yield user, time_change
    bare.close()
    user.wizard.saved_recipe = user.recipe
    user.window.close()

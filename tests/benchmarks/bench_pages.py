"""Turn to every page of every tool, on the example. Only the slowest page of each tool is printed."""

from chinook_desktop.catalogue import TOOLS
from tests.benchmarks.timing import report, window


def run(example):
    with window() as (user, time_change):
        for tool in TOOLS.values():
            user.open(example / tool.example)
            steps, times = user.wizard.list, {}
            for number, step in enumerate(user.wizard.steps):
                user.go(step.title)

                def leave(steps=steps, number=number):
                    steps.setCurrentRow((number + 1) % steps.count())
                    user.wait()

                def turn(_, steps=steps, number=number):
                    steps.setCurrentRow(number) if steps.count() > 1 else steps.currentRowChanged.emit(0)

                times[step.title] = time_change(None, turn, 7, leave)
            title, slowest = max(times.items(), key=lambda item: item[1][0] / item[1][1])
            report(f"{tool.title}: {title}", *slowest, "a bare pyqtgraph redraw")

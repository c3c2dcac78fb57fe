"""Every page of every tool, on the example: work its preview out again, and paint all of it."""

from chinook_desktop.catalogue import TOOLS
from tests.benchmarks.timing import window


def run(example):
    with window() as (user, time_change):

        def redraw(_):
            user.wizard.refresh()
            user.wizard.page.update()

        for tool in TOOLS.values():
            user.open(example / tool.example)
            for step in user.wizard.steps:
                user.go(step.title)
                time_change(f"{tool.title}: {step.title}", redraw, 7)

from dataclasses import replace

from chinook_engine.running.job import Job, Memory
from chinook_engine.tools.assessment.workflow import AssessWorkflow

MEMORY = Memory()


def assess(recipe, **changes):
    return AssessWorkflow(replace(recipe, **changes), Job(memory=MEMORY))


def scores(workflow, number, kind="scores"):
    item = workflow.items[number]
    table = next(view for view in (*item.summary, *item.details) if view.title == f"Item {number} {kind}")
    return [dict(zip(table.columns, row, strict=True)) for row in table.rows]


def score(workflow, number, series, measure=""):
    found = scores(workflow, number, "by series")
    return next(row for row in found if row["Series"] == series and row.get("Measure", "").startswith(measure))


def said(workflow):
    return "\n".join(map(str, workflow.messages()))

"""The assessment at 41 stocks, on the inputs of the model's benchmark."""

from chinook_engine.running.job import Job, Memory
from chinook_engine.running.runner import prepare
from chinook_engine.tools.assessment.recipe import AssessRecipe, Side
from chinook_engine.tools.assessment.retrospective import hindcast
from chinook_engine.tools.assessment.workflow import AssessWorkflow
from chinook_engine.tools.model.front import solve
from tests.benchmarks.bench_model import write_inputs
from tests.benchmarks.timing import report, seconds


def run(scratch):
    write_inputs(folder := scratch / "assessment-at-scale")
    side = Side(folder / "model.toml")
    recipe = AssessRecipe(old=side, new=side)
    workflow = AssessWorkflow(recipe)
    model, years = workflow.sides[0].model, workflow.items.past_years

    def retrospective(_):
        model.job.memory = Memory()
        assert not hindcast(model, years, "").unsettled

    once = seconds(lambda _: solve(model.inputs.problem), 3)
    report(f"a retrospective of {len(years)} years", seconds(retrospective, 1), once, "one calibration")
    again = seconds(lambda _: prepare(recipe, folder / "out", Job(memory=model.job.memory)), 1)
    report("every result file, once that is done", again, once, "one calibration")

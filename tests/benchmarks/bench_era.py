"""The exploitation rate analysis of the 58 real stocks, and the fit of its regulations."""

from chinook_engine.loading.hrj_sets import HrjSet
from chinook_engine.running.job import Job
from chinook_engine.running.runner import prepare
from chinook_engine.tools.era.recipe import HrjRecipe, RegulationsRecipe
from chinook_engine.tools.era.regulations import RegulationsWorkflow
from chinook_engine.tools.era.workflow import HrjWorkflow
from chinook_engine.values.sources import HrjSource
from tests.benchmarks.timing import report, seconds
from tests.support import HRJ


def read(*kinds):
    job = Job()
    for kind in kinds:
        files = HrjSet(HrjSource(HRJ, kind), job)
        files.load(files.stocks)
    return job


def run(scratch):
    recipe, against = HrjRecipe(hrj=HrjSource(HRJ)), "reading the 116 files"
    both, by_brood = seconds(lambda _: read("B1", "C1"), 5), seconds(lambda _: read("B1"), 5)
    jobs = [read("B1") for _ in range(5)]
    analysis = seconds(lambda turn: HrjWorkflow(recipe, jobs[turn]).era.results, 5)
    report("both methods for 58 stocks, once read", analysis, both, against)
    report("the same", analysis, by_brood, "reading the 58 B1 files")
    report("the same, with reading", seconds(lambda _: HrjWorkflow(recipe).era.results, 5), both, against)
    report(
        "the same, with 116 files and the reports to write",
        seconds(lambda _: prepare(recipe, scratch), 3),
        both,
        against,
    )
    fit = RegulationsRecipe(hrj=HrjSource(HRJ))
    report(
        "fitting regulations to them, with reading", seconds(lambda _: RegulationsWorkflow(fit).table, 3), both, against
    )

"""The 41 real V1.22 stocks."""

from dataclasses import replace

from chinook_engine.formats.mdl import mdl_bytes
from chinook_engine.tools.calibration.recipe import CalibrationRecipe, Uncertainty
from chinook_engine.tools.calibration.workflow import CalibrationWorkflow
from tests.benchmarks.timing import peak_megabytes, report, seconds
from tests.support import V122, mdl_at


def resample():
    resampler = CalibrationWorkflow(CalibrationRecipe(folder=V122 / "mdl", uncertainty=Uncertainty(True))).resampler
    return [resampler.intervals(s) for s in range(41)]


def run(scratch):
    def calibrate(folder):
        return seconds(lambda _: CalibrationWorkflow(CalibrationRecipe(folder=folder)).calibration.stk)

    (scratch / "many").mkdir()
    for number, path in enumerate(sorted((V122 / "mdl").iterdir()) * 10):
        (scratch / f"many/S{number}X.MDL").write_bytes(mdl_bytes(replace(mdl_at(path), stock=f"S{number}X")))
    once = calibrate(V122 / "mdl")
    report(
        "41 stocks, from files to rates",
        once,
        seconds(lambda _: list(map(mdl_at, (V122 / "mdl").iterdir()))),
        "reading the files",
    )
    report("410 stocks", calibrate(scratch / "many"), once, "41 stocks")
    report("1,000 resamples of 41 stocks", seconds(lambda _: resample(), 3), once, "41 stocks")
    print(
        "  peak memory of that: "
        f"{peak_megabytes('from tests.benchmarks.bench_calibration import resample; resample()'):.0f} MB"
    )

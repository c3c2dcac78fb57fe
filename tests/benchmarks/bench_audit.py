"""A full audit of each real calibration, as a whole process, with its reports and fitted parameters."""

import subprocess
import sys

from tests.benchmarks.timing import python, report, seconds
from tests.support import V118, V122


def run(scratch):
    start_up = seconds(lambda _: python("-c", "import numpy"))
    for folder in (V118, V122):
        command = [
            sys.executable,
            "-m",
            "chinook_engine.cli",
            "audit",
            folder,
            "--replace",
            "--out",
            scratch / folder.name,
        ]
        taken = seconds(lambda _, command=command: subprocess.run(command, capture_output=True, check=False), 5)
        assert (scratch / folder.name / "audit.html").exists()
        report(f"chinook audit {folder.name} --out", taken, start_up, "importing numpy")

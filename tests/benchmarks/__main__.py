"""python -m tests.benchmarks [NAME...]: time the product beside a baseline measured in the same run."""

import compileall
import importlib
import os
import sys
import tempfile
from pathlib import Path

from chinook_engine.values.threads import use_one_blas_thread

NAMES = [path.stem.removeprefix("bench_") for path in sorted(Path(__file__).parent.glob("bench_*.py"))]

with tempfile.TemporaryDirectory() as scratch:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    if "WINDIR" in os.environ:  # off screen, Qt does not find Windows' fonts by itself
        os.environ.setdefault("QT_QPA_FONTDIR", os.path.join(os.environ["WINDIR"], "Fonts"))
    os.environ["CHINOOK_DESKTOP_HOME"] = scratch
    use_one_blas_thread()  # as both programs do
    for package in ("engine", "chinook_desktop"):  # as an install does
        compileall.compile_dir(Path(__file__).parents[2] / package, quiet=1)
    from chinook_engine.example.project import write_example

    write_example(Path(scratch))
    for name in sys.argv[1:] or NAMES:
        print(f"\n{name}")
        importlib.import_module(f"tests.benchmarks.bench_{name}").run(Path(scratch))

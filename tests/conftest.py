import os

import pytest

from chinook_engine.cli import main
from chinook_engine.values.threads import use_one_blas_thread

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if "WINDIR" in os.environ:  # off screen, Qt does not find Windows' fonts by itself
    os.environ.setdefault("QT_QPA_FONTDIR", os.path.join(os.environ["WINDIR"], "Fonts"))
use_one_blas_thread()  # as the programs do, and so before anything imports numpy


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    """The example project. Tests that change it must copy it first."""
    from chinook_engine.example.project import write_example

    folder = tmp_path_factory.mktemp("example")
    write_example(folder)
    return folder


@pytest.fixture(scope="session")
def coast():
    from chinook_engine.example.simulation import simulate

    return simulate()


@pytest.fixture
def chinook(capsys):
    """Run the command line, check its exit status, and return what it printed."""

    def run(*arguments, status=0):
        code = main([str(argument) for argument in arguments])
        printed = capsys.readouterr()
        assert code == status, printed.err
        return printed.err if status == 2 else printed.out

    return run

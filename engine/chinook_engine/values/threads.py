"""The engine's matrices are small, so waking a pool of threads for each costs more than it saves."""

import os


def use_one_blas_thread() -> None:
    """For the programs' entry points. It has an effect only before numpy is first imported."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

"""Between previews, skip a calculation whose arguments are as they were last time."""

import dataclasses
import operator
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

import numpy as np

from chinook_engine.running.job import Job

T = TypeVar("T")
P = ParamSpec("P")


def _same(a: Any, b: Any) -> bool:
    if a is b or type(a) is not type(b):
        return a is b
    if isinstance(a, np.ndarray):
        # The bytes are slower to compare, but find NaN equal to itself.
        return a.shape == b.shape and a.dtype == b.dtype and bool((a == b).all() or a.tobytes() == b.tobytes())
    if isinstance(a, tuple):
        return len(a) == len(b) and (all(map(operator.is_, a, b)) or all(map(_same, a, b)))
    if dataclasses.is_dataclass(a):
        return all(_same(getattr(a, field.name), getattr(b, field.name)) for field in dataclasses.fields(a))
    return bool(a == b)


def reusing(job: Job, purpose: str, work_out: Callable[P, T]) -> Callable[P, T]:
    """`work_out` must depend on its arguments alone. One result is kept for each `purpose`, so memory stays small."""
    last: list[Any] = job.memory.recall((reusing, purpose), list)

    def reused(*arguments: P.args, **named: P.kwargs) -> T:
        asked = (arguments, tuple(named.items()))
        if not (last and _same(last[0], asked)):
            last[:] = asked, work_out(*arguments, **named)
        return last[1]

    return reused

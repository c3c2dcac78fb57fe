"""Work off the UI thread, with progress and cancel."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, Signal
from shiboken6 import isValid

from chinook_engine.running.job import Job, Memory
from chinook_engine.values.errors import Cancelled, InputError

T = TypeVar("T")


@cache
def _collect_garbage_on_the_ui_thread() -> object:
    """Python's collector runs on whichever thread trips it, and Qt crashes if a widget is freed on another."""
    from pyqtgraph.util.garbage_collector import GarbageCollector

    return GarbageCollector(interval=1.0)


class _Relay(QObject):
    """Runs calls on the UI thread. It is never deleted: Qt crashes if a thread emits from a tab that is closing."""

    called = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.called.connect(self._call, Qt.ConnectionType.QueuedConnection)

    def _call(self, call: Callable[[], object]) -> None:
        call()


_relay = cache(_Relay)


class Worker(QObject):
    """Runs one task at a time. A new task cancels the one before, whose result is never delivered."""

    progressed = Signal(float, str)
    busy_changed = Signal(bool)
    failed = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        _collect_garbage_on_the_ui_thread()
        self._pool = ThreadPoolExecutor(max_workers=1)
        self._memory = Memory()
        self._job: Job | None = None
        self._is_shut_down = False

    @property
    def busy(self) -> bool:
        return self._job is not None

    def start(self, task: Callable[[Job], T], done: Callable[[T], object], *, fresh: bool = False) -> None:
        """With `fresh`, every file is read again, as it must be for results that are written."""
        if self._is_shut_down:  # a closing tab's controls still signal as they lose the focus
            return
        if self._job:
            self._job.cancel()
        post = _relay().called.emit

        def progress(share: float, text: str) -> None:
            post(lambda: self.progressed.emit(share, text) if isValid(self) else None)

        job = self._job = Job(progress, None if fresh else self._memory)

        def work() -> T:
            job.progress(0, 1, "Working")
            return task(job)

        def report(future: Future[T]) -> None:
            post(lambda: self._deliver(job, future, done))

        self.busy_changed.emit(True)
        self._pool.submit(work).add_done_callback(report)

    def cancel(self) -> None:
        if self._job:
            self._job.cancel()
            self._job = None
            self.busy_changed.emit(False)

    def shut_down(self, *, wait: bool = False) -> None:
        self._is_shut_down = True
        self.cancel()
        self._pool.shutdown(wait=wait)

    def _deliver(self, job: Job, future: Future[T], done: Callable[[T], object]) -> None:
        if job is not self._job or not isValid(self):
            return
        self._job = None
        self.busy_changed.emit(False)
        try:
            result = future.result()
        except InputError as error:
            self.failed.emit(error)
        except Cancelled:
            pass
        else:
            done(result)

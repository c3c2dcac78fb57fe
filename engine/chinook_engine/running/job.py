"""One run's contact with the world: the files it reads, its progress, and being cancelled."""

import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any, TypeVar

from chinook_engine.formats.disk import stamp
from chinook_engine.formats.tables import Records, read_records
from chinook_engine.formats.text import load_located, locate, on_disk
from chinook_engine.values.errors import Cancelled
from chinook_engine.values.messages import Message
from chinook_engine.values.sources import ANY_STOCK, Subject, TableSource

T = TypeVar("T")
_REPORT_EVERY = 0.1
_MOST_FILES = 20_000


class Memory:
    """Results and parsed files, kept between previews until they change."""

    def __init__(self, size: int = 2000) -> None:
        self._size = size
        self._kept: OrderedDict[Hashable, Any] = OrderedDict()
        self._files: OrderedDict[Hashable, tuple[Hashable, Any]] = OrderedDict()

    def recall(self, key: Hashable, make: Callable[[], T]) -> T:
        if key not in self._kept:
            self._kept[key] = make()
            if len(self._kept) > self._size:
                self._kept.popitem(last=False)
        self._kept.move_to_end(key)
        return self._kept[key]

    def parsed(self, key: Hashable, version: Hashable, parse: Callable[[], T]) -> T:
        """Only a file's latest version is kept, which leaves room for all of a large project's files."""
        if (kept := self._files.get(key)) is None or kept[0] != version:
            kept = self._files[key] = version, parse()
            if len(self._files) > _MOST_FILES:
                self._files.popitem(last=False)
        self._files.move_to_end(key)
        return kept[1]


class Job:
    def __init__(self, on_progress: Callable[[float, str], None] | None = None, memory: Memory | None = None) -> None:
        self.inputs: dict[Path, str] = {}
        """The SHA-256 of every file read."""
        self.messages: dict[Message, None] = {}
        """What the readers of those files said, in order."""
        self.memory = memory or Memory()
        self._on_progress, self._last_report = on_progress, 0.0
        self._cancelled = threading.Event()
        self._parents: list[Job] = []

    def part(self) -> "Job":
        """A job for a recipe that this one points at. Its inputs count as this job's too."""
        part = Job(self._on_progress, self.memory)
        part._cancelled, part._parents = self._cancelled, [self, *self._parents]
        return part

    def share(self, done: int, total: int, name: str) -> "Job":
        """A job for one of several runs, whose progress is its share of the whole."""
        report = self._on_progress
        job = Job(report and (lambda fraction, _: report((done + fraction) / total, name)), self.memory)
        job._cancelled = self._cancelled
        return job

    def cancel(self) -> None:
        self._cancelled.set()

    def progress(self, done: float, total: float, text: str) -> None:
        if self._cancelled.is_set():
            raise Cancelled
        if self._on_progress and (now := time.monotonic()) - self._last_report > _REPORT_EVERY:
            self._last_report = now
            self._on_progress(done / max(total, 1), text)

    def read(self, path: Path, parser: Callable[..., T], *arguments: object, most: int | None = None) -> T:
        """`parser(document, *arguments)` for the file, whose hash goes on record. `most` is as for `load`."""
        if (version := stamp(path)) is None:
            version = stamp(on_disk(path := locate(path)))

        def parse() -> tuple[str, T, list[Message]]:
            document = load_located(path, most)
            self._record(path, document.sha256)
            return document.sha256, parser(document, *arguments), document.messages

        sha256, value, messages = self.memory.parsed((path, parser, arguments), version, parse) if version else parse()
        self.messages.update(dict.fromkeys(messages))
        self._record(path, sha256)
        return value

    def _record(self, path: Path, sha256: str) -> None:
        for job in (self, *self._parents):
            job.inputs[path] = sha256

    def records(
        self, source: TableSource | None, row_type: type[T], needed: tuple[str, ...] = (), subject: Subject = ANY_STOCK
    ) -> Records[T]:
        """A table's rows, or none if no table is chosen."""
        return self.read(source.path, read_records, source, row_type, needed, subject) if source else Records((), ())

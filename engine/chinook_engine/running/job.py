"""One run's contact with the world: the files it reads, its progress, and being cancelled."""

import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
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


@dataclass
class _Line:
    """To whoever is waiting for a job."""

    on_progress: Callable[[float, str], None] | None
    cancelled: threading.Event = field(default_factory=threading.Event)


class Job:
    def __init__(self, on_progress: Callable[[float, str], None] | None = None, memory: Memory | None = None) -> None:
        self.inputs: dict[Path, str] = {}
        """The SHA-256 of every file read."""
        self.messages: dict[Message, None] = {}
        """What the readers of those files said, in order."""
        self.memory = memory or Memory()
        self.versions: dict[Path, Hashable] = {}
        """Of every file on disk that it tried to read: what changes when the file does."""
        self._line, self._last_report = _Line(on_progress), 0.0
        self._parents: list[Job] = []

    def part(self) -> "Job":
        """A job for a recipe that this one points at. Its inputs count as this job's too."""
        part = Job(None, self.memory)
        part._line, part.versions, part._parents = self._line, self.versions, [self, *self._parents]
        return part

    def share(self, done: int, total: int, name: str) -> "Job":
        """A job for one of several runs, whose progress is its share of the whole."""
        report = self._line.on_progress
        job = Job(report and (lambda fraction, _: report((done + fraction) / total, name)), self.memory)
        job._line.cancelled, job.versions = self._line.cancelled, self.versions
        return job

    def carry_on_as(self, job: "Job") -> None:
        """From now on, this job and its parts report and are cancelled as that one is."""
        self._line.on_progress, self._line.cancelled = job._line.on_progress, job._line.cancelled

    def cancel(self) -> None:
        self._line.cancelled.set()

    def progress(self, done: float, total: float, text: str) -> None:
        if self._line.cancelled.is_set():
            raise Cancelled
        if (report := self._line.on_progress) and (now := time.monotonic()) - self._last_report > _REPORT_EVERY:
            self._last_report = now
            report(done / max(total, 1), text)

    def read(self, path: Path, parser: Callable[..., T], *arguments: object, most: int | None = None) -> T:
        """`parser(document, *arguments)` for the file, whose hash goes on record. `most` is as for `load`."""
        if (version := stamp(file := path)) is None:
            version = stamp(file := on_disk(path := locate(path)))
        self.versions.setdefault(file, version)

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

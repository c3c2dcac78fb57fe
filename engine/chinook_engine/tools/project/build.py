"""Rebuild what is out of date, in order, going on past a recipe that fails."""

import os
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from chinook_engine.formats.disk import file_key, patiently, same_file
from chinook_engine.formats.out_report import Entry, is_compared, read_report
from chinook_engine.formats.output import remove_leftovers, write_files
from chinook_engine.formats.text import load
from chinook_engine.running.chain import Link, clash
from chinook_engine.running.job import Job
from chinook_engine.running.recipes import RESULTS_COPY
from chinook_engine.running.runner import prepare_link
from chinook_engine.running.staleness import Change
from chinook_engine.tools.project.journal import Built, Failure, Journal, read_journal, write_journal
from chinook_engine.tools.project.moved import what_moved
from chinook_engine.tools.project.opened import RESULTS, OpenProject
from chinook_engine.tools.project.states import NOT_BUILT, blockers, orphans, own_changes, recipe_signature, record_of
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.fields import setting_of

EARLIER = "earlier"
"""The subfolder for files that a build would otherwise overwrite or leave behind."""


@dataclass
class Rebuilt:
    built: list[Link] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    waiting: int = 0
    """How many of the errors only follow from another."""
    remarks: list[str] = field(default_factory=list)
    journal: Journal = field(default_factory=Journal)


class _Build:
    def __init__(self, project: OpenProject, job: Job) -> None:
        self.project, self.job, self.outcome = project, job, Rebuilt()
        self.journal = read_journal(project)
        self._built = {built.recipe: built for built in self.journal.built if not self.journal.finished}
        self._writers: dict[str, Link] = {}
        self._cut_short = False
        """Whether a change has yet to reach a recipe that failed."""

    def _save(self, **changes: Any) -> None:
        self.journal = replace(self.journal, **changes)
        write_journal(self.project, self.journal)

    def _set_aside(self, folder: Path, names: Iterable[str], why: str) -> None:
        paths = [
            path
            for name in names
            if (path := folder / name).is_file() and path.resolve().is_relative_to(folder.resolve())
        ]
        for path in paths:
            kept, count = folder / EARLIER / path.name, 1
            while kept.exists():
                count += 1
                kept = kept.with_name(f"{path.stem} ({count}){path.suffix}")
            write_files(folder, {f"{EARLIER}/{kept.name}": load(path).data})
            patiently(path.unlink)
        if paths:
            self.outcome.remarks.append(
                f"Moved {listing(path.name for path in paths)} to {self.project.spelled(folder / EARLIER)}: {why}."
            )

    def tidy(self) -> None:
        for report in orphans(self.project):
            record = self.job.read(report, read_report)[0]
            names = [*(entry.name for entry in record.outputs), report.stem + RESULTS_COPY, report.name]
            self._set_aside(
                report.parent, self._not_inputs(report.parent, names), "no recipe of the project makes them now"
            )
        for folder in {self.project.folder / RESULTS, *(link.folder for link in self.project.chain.links)}:
            if self.project.holds(folder):
                remove_leftovers(folder)

    def _not_inputs(self, folder: Path, names: Iterable[str]) -> list[str]:
        return [name for name in names if file_key(os.path.normpath(folder / name)) not in self._project_files]

    @cached_property
    def _project_files(self) -> set[str]:
        return {
            file_key(str(path))
            for path in (self.project.file, *(listed.path for listed in self.project.project.recipes))
        }

    def _behind(self, link: Link, change: Change) -> list[Built]:
        """The builds that changed an input. One that is gone was made by none of them."""
        makers = (maker for maker in self.project.chain.makers(change.path) if maker is not link)
        earlier = (self._built.get(self.project.spelled(maker.file)) for maker in makers)
        return [built for built in earlier if built and change.how != "is missing"]

    def _causes(self, link: Link, changes: list[Change]) -> list[str]:
        """A result of another recipe that has changed stands for the edits that changed it."""
        causes: list[str] = []
        for change in changes:
            upstream = [cause for built in self._behind(link, change) for cause in built.causes]
            own = (
                change.how.removeprefix("has changed (").removesuffix(")")
                if change.path == link.file and "(" in change.how
                else str(change).replace(NOT_BUILT, "was built for the first time")
            )
            causes += upstream or [f"{link.name}: {own}"]
        return list(dict.fromkeys(causes))

    def _check_names(self, link: Link, names: Collection[str]) -> None:
        if len(self._not_inputs(link.folder, names)) < len(names):
            raise InputError(
                "Its results would overwrite a recipe of the project. Give it another results folder.", link.file
            )
        for name in names:
            if (other := self._writers.setdefault(file_key(str(link.folder / name)), link)) is not link:
                raise clash(link, other, name)

    def claim(self, link: Link) -> None:
        """The files of a recipe that is current stay its own."""
        if record := record_of(link.report, self.job):
            self._writers |= {file_key(str(link.folder / entry.name)): link for entry in record.outputs}

    def run(self, link: Link, changes: list[Change], job: Job) -> None:
        results, name = prepare_link(link, self.project.chain, job), self.project.spelled(link.file)
        self._check_names(link, results.files)
        record = record_of(link.report, self.job)
        recorded = {entry.name: entry.sha256 for entry in record.outputs} if record else {}
        old = {
            entry.name: load(path)
            for entry in results.outputs
            if (path := link.folder / entry.name).is_file() and not entry.name.endswith((".OUT", RESULTS_COPY))
        }
        if any(
            same_file(document.path, path)
            for document in old.values()
            for path in job.inputs
            if path.name == document.path.name
        ):
            raise InputError("A result would overwrite one of its inputs. Give it another results folder.", link.file)
        differing = {file: document for file, document in old.items() if document.data != results.files[file]}
        # What an unfinished build, or one of a few recipes, found stays on record: the old values are gone.
        again = self._built.get(name, Built(name))
        causes = self._causes(link, changes)
        causes = [cause for cause in causes if cause not in again.causes] or causes
        upstream = [each for change in changes for built in self._behind(link, change) for each in built.moved]
        moved = [
            each
            for file, document in differing.items()
            for each in what_moved(document, results.files[file], link, causes, upstream, job)
        ]
        if moved or not again.causes:
            every = tuple(dict.fromkeys([*again.causes, *causes])), tuple(dict.fromkeys([*again.moved, *moved]))
            self._built[name] = Built(name, *every)
        self._save(finished=False, built=tuple(self._built.values()), failures=self._other_failures(name))
        edited = (
            file for file, document in differing.items() if is_compared(file) and document.sha256 != recorded.get(file)
        )
        self._set_aside(link.folder, edited, "it was not as a build had left it")
        self._set_aside(
            link.folder,
            self._not_inputs(link.folder, recorded.keys() - results.files.keys()),
            "the recipe no longer makes it",
        )
        # The report goes last: until it is in place, the recipe stays out of date.
        files = dict(sorted(results.files.items(), key=lambda item: item[0] == link.report.name))
        replace(results, files=files).write(replace=True)
        self.outcome.built.append(link)

    def _other_failures(self, name: str) -> tuple[Failure, ...]:
        return tuple(failure for failure in self.journal.failures if failure.recipe != name)

    def failed(self, link: Link, error: InputError, job: Job) -> None:
        project, name = self.project, self.project.spelled(link.file)
        inputs = tuple(
            Entry(project.spelled(path), None, sha256) for path, sha256 in job.inputs.items() if project.holds(path)
        )
        text = project.plain(error.problem if error.path == link.file else error)
        failure = Failure(
            name, recipe_signature(link), text, error.setting or setting_of(link.recipe, error.path), inputs
        )
        self.outcome.errors.append(f"{name}: {text}")
        self._cut_short |= any(project.spelled(needed.file) in self._built for needed in project.chain.needs[link])
        self._save(failures=(*self._other_failures(name), failure))

    def finish(self, *, whole: bool) -> Rebuilt:
        """What moved is counted from the last build of the whole project that carried every change through."""
        if whole and not (self.outcome.waiting or self._cut_short or self.journal.finished):
            self._save(finished=True)
        return replace(self.outcome, journal=self.journal)


def rebuild(project: OpenProject, wanted: Iterable[Link] | None = None) -> Rebuilt:
    """Everything, or just the `wanted` recipes and those that they need."""
    job, chain = project.job, project.chain
    build, links = _Build(project, job), chain.order if wanted is None else chain.leading_to(wanted)
    build.tidy()
    build.outcome.errors += (project.plain(error) for error in project.unreadable.values() if wanted is None)
    for link in chain.links:
        if chain.shares_folder(link):
            build.claim(link)
    broken: set[Link] = set()
    for done, link in enumerate(links):
        job.progress(done, len(links), link.name)
        own = job.share(done, len(links), link.name)
        waits = [*(needed.file for needed in chain.needs[link] if needed in broken), *blockers(project, link)]
        broken.add(link)
        if fault := project.faults.get(link):
            build.outcome.errors.append(project.plain(fault))
        elif waits:
            build.outcome.waiting += 1
            build.outcome.errors.append(
                f"{project.spelled(link.file)}: Not built, because it needs {listing(file.name for file in waits)}."
            )
        else:
            try:
                if changes := own_changes(link, job):
                    build.run(link, changes, own)
                broken.remove(link)
            except InputError as error:
                build.failed(link, error, own)
    return build.finish(whole=wanted is None)

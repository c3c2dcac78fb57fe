"""What the audit and the comparison share: findings in order, a verdict, and the reports."""

import datetime
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from chinook_engine.formats.audit_report import html_bytes, json_text
from chinook_engine.formats.xlsx import xlsx_bytes
from chinook_engine.running.registry import title_of
from chinook_engine.running.workflow import Workflow
from chinook_engine.tools.audit.inventory import UNREADABLE, Item, fingerprint
from chinook_engine.values.corrections import Correction
from chinook_engine.values.findings import Finding, Outcome
from chinook_engine.values.messages import Message, note, texts, warning
from chinook_engine.values.recipe import R
from chinook_engine.values.views import Table, View, tables_in

MORE_CHECKS = Correction(
    "0.2.0",
    "The audit runs OUT reports again, reads an SPFI's own base period, and gathers an STK's causes. "
    "A comparison takes in the figures in files' headers.",
)


def unused_flags(flags: Iterable[str], reasons: Mapping[str, str]) -> Iterator[Message]:
    reasons = {"--replace": "nothing is written without --out", **reasons}
    for flag in flags:
        yield warning(f"Not used, because {reasons.get(flag, 'it does not apply')}: {flag}.", "unused_flags")


def short_name(path: Path | None) -> str:
    """Without the folders above it, which are its author's business."""
    return path.resolve().name if path else ""


class FindingsWorkflow(Workflow[R]):
    @property
    @abstractmethod
    def items(self) -> list[Item[object]]:
        """Asking for them reads every file that the findings depend on."""

    @property
    @abstractmethod
    def subject(self) -> dict[str, str]:
        """What was examined, for the head of the report."""

    @abstractmethod
    def examine(self) -> Iterator[Finding]: ...

    @abstractmethod
    def unused(self) -> Iterator[Message]:
        """What the user gave to no purpose."""

    @property
    @abstractmethod
    def verdict(self) -> str: ...

    def extra_tables(self) -> list[Table]:
        return []

    @cached_property
    def memory_key(self) -> tuple[object, ...]:
        return (
            self.recipe,
            tuple(item.content if item.kind == UNREADABLE else item.path for item in self.items),
            tuple(self.job.inputs.items()),
        )

    def _reader_findings(self) -> Iterator[Finding]:
        names = {item.path: item.name for item in self.items}
        for message in self.job.messages:
            if message.path and message.path in names:
                name = names[message.path]
                title = name + message.text.removeprefix(message.path.name)
                yield Finding("hint" if message.is_warning else "note", "header", title, file=name)

    @cached_property
    def findings(self) -> list[Finding]:
        def work_out() -> tuple[list[Finding], list[Path]]:
            found = [*self._reader_findings(), *self.examine()]
            return sorted(found, key=lambda finding: finding.rank), list(self.job.inputs)

        findings, read = self.job.memory.recall(("findings", self.memory_key), work_out)
        for path in read:
            if path not in self.job.inputs:
                self.job.read(path, fingerprint)
        return findings

    @property
    def found_differences(self) -> bool:
        return any(finding.fails for finding in self.findings)

    @cached_property
    def outcome(self) -> Outcome:
        return Outcome(self.verdict, self.findings, texts(self.messages(), "warning"))

    def checks(self) -> Iterator[Message]:
        yield note(self.verdict)
        yield from self.unused()

    def corrections(self) -> Iterator[Correction]:
        yield MORE_CHECKS
        yield from super().corrections()

    def inputs_table(self) -> Table:
        names = {item.path: item.name for item in self.items}
        return Table.of(
            "Inputs",
            ["File", "SHA-256"],
            sorted((names.get(path, path.name), sha) for path, sha in self.job.inputs.items()),
        )

    def views_of(self, finding: Finding) -> Sequence[View]:
        """Its plot and cells; or else the files that it is about."""
        if finding.views:
            return finding.views
        names, table = {item.path: item.name for item in self.items}, self.inputs_table()
        own = {finding.file, *(names.get(path, path.name) for path in finding.sources)}
        return [Table("Files", table.columns, tuple(row for row in table.rows if row[0] in own) or table.rows)]

    def findings_table(self) -> Table:
        rows = (
            (number, "cause" if "." in number else f.level.upper() if f.fails else f.level, f.title, f.detail, f.advice)
            for number, f in self.outcome.numbered()
        )
        return Table.of(
            "Findings",
            ["No.", "Level", "Finding", "Detail", "What to do"],
            [("", "verdict", self.verdict, "", ""), *rows],
        )

    def report_tables(self) -> list[Table]:
        table = self.findings_table()
        return [Table(table.title, table.columns[:3], tuple(row[:3] for row in table.rows))]

    def views(self) -> list[View]:
        return [self.findings_table(), *self.extra_tables(), self.inputs_table()]

    def as_json(self) -> str:
        return json_text(self.outcome, self.inputs_table())

    def files(self) -> dict[str, bytes]:
        """Only the HTML page is dated, so that a replay can still compare the findings byte for byte."""
        outcome, about = self.outcome, self.subject | {"Date": datetime.date.today().isoformat()}
        cells = [
            replace(table, title=f"{number}. {table.title}")
            for number, finding in outcome.numbered()
            for table in tables_in(finding.views)
        ]
        warnings = [Table.of("Warnings", ["Warning"], zip(outcome.warnings))] * bool(outcome.warnings)
        return {
            f"{self.name}.html": html_bytes(title_of(self.recipe), about, outcome, self.inputs_table()),
            f"{self.name}.json": self.as_json().encode(),
            f"{self.name}.xlsx": xlsx_bytes([*warnings, *tables_in(self.views()), *cells]),
        }

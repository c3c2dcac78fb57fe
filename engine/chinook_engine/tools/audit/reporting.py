"""What the audit and the comparison share: findings in order, a verdict, and the reports."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from chinook_engine.formats.audit_report import html_bytes, json_text
from chinook_engine.formats.export import xlsx_bytes
from chinook_engine.running.registry import title_of
from chinook_engine.running.workflow import Workflow
from chinook_engine.tools.audit.inventory import UNREADABLE, Item
from chinook_engine.values.errors import counted
from chinook_engine.values.findings import Finding
from chinook_engine.values.messages import Message, note
from chinook_engine.values.recipe import R
from chinook_engine.values.views import Table, View, tables_in


class FindingsWorkflow(Workflow[R]):
    @property
    @abstractmethod
    def items(self) -> list[Item]: ...

    @abstractmethod
    def examine(self) -> Iterator[Finding]: ...

    def extra_tables(self) -> list[Table]:
        return []

    @cached_property
    def memory_key(self) -> tuple[object, ...]:
        return (
            self.recipe,
            tuple(item.content if item.kind == UNREADABLE else item.path for item in self.items),
            tuple(self.job.inputs.items()),
        )

    @cached_property
    def findings(self) -> list[Finding]:
        return self.job.memory.recall(
            ("findings", self.memory_key), lambda: sorted(self.examine(), key=lambda finding: finding.rank)
        )

    @property
    def found_differences(self) -> bool:
        return any(finding.fails for finding in self.findings)

    @property
    def verdict(self) -> str:
        failing, agreeing = sum(f.fails for f in self.findings), sum(f.level == "reproduced" for f in self.findings)
        if failing:
            return f"Not reproduced: {counted(failing, 'finding')} to look into."
        return (
            "Reproduced: everything that could be checked agrees."
            if agreeing
            else "No problem found, but nothing could be checked against its inputs."
        )

    def checks(self) -> Iterator[Message]:
        yield note(self.verdict)

    def inputs_table(self) -> Table:
        names = {item.path: item.name for item in self.items}
        return Table.of(
            "Inputs",
            ["File", "SHA-256"],
            sorted((names.get(path, path.name), sha) for path, sha in self.job.inputs.items()),
        )

    def findings_table(self) -> Table:
        rows = (
            (number, f.level.upper() if f.fails else f.level, f.title, f.detail)
            for number, f in enumerate(self.findings, 1)
        )
        return Table.of("Findings", ["No.", "Level", "Finding", "Detail"], rows)

    def report_tables(self) -> list[Table]:
        table = self.findings_table()
        return [Table(table.title, table.columns[:3], tuple(row[:3] for row in table.rows))]

    def views(self) -> list[View]:
        return [self.findings_table(), *self.extra_tables(), self.inputs_table()]

    def as_json(self) -> str:
        return json_text(self.verdict, self.findings, self.inputs_table())

    def files(self) -> dict[str, bytes]:
        cells = [
            replace(table, title=f"{n}. {table.title}")
            for n, f in enumerate(self.findings, 1)
            for table in tables_in(f.views)
        ]
        return {
            f"{self.name}.html": html_bytes(title_of(self.recipe), self.verdict, self.findings, self.inputs_table()),
            f"{self.name}.json": self.as_json().encode(),
            f"{self.name}.xlsx": xlsx_bytes([*tables_in(self.views()), *cells]),
        }

"""Audit a folder of legacy files."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import ClassVar

from chinook_engine.formats.text import locate
from chinook_engine.methods.discrepancy import TOLERANCE
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.tools.audit import policy_check
from chinook_engine.tools.audit.fitted import fitted_tables
from chinook_engine.tools.audit.inventory import Item, nearest, of_kind, take_inventory
from chinook_engine.tools.audit.naming import mdl_files, naming_notes
from chinook_engine.tools.audit.reporting import FindingsWorkflow
from chinook_engine.tools.audit.single import CHECKS
from chinook_engine.tools.audit.stk_check import StkCheck
from chinook_engine.tools.calibration.front import Parameters
from chinook_engine.values.errors import InputError, chosen
from chinook_engine.values.findings import Finding
from chinook_engine.values.fisheries import Fishery
from chinook_engine.values.sources import TableSource
from chinook_engine.values.views import Table


@dataclass(frozen=True)
class AuditRecipe:
    tool: ClassVar[str] = "audit"

    name: str = "audit"
    folder: Path | None = None
    """Or one file."""
    mdl: Path | None = None
    """The MDL files to check against, where they are not the nearest ones."""
    also: tuple[Path, ...] = ()
    fisheries: TableSource | None = None
    known_fishery: str | None = None


class AuditWorkflow(FindingsWorkflow[AuditRecipe]):
    recipe_type = AuditRecipe

    @cached_property
    def items(self) -> list[Item]:
        recipe = self.recipe
        self.job.records(recipe.fisheries, Fishery)
        items = take_inventory(
            [chosen(recipe.folder, "a folder of legacy files"), *filter(None, [recipe.mdl]), *recipe.also], self.job
        )
        if not recipe.mdl:
            return items
        items = [
            item
            for item in items
            if item.kind != "mdl"
            or item.path.resolve().is_relative_to(locate(recipe.mdl).resolve())
            or item.path == recipe.folder
        ]
        if not of_kind(items, "mdl"):
            raise InputError("The folder has no MDL files that can be read. Choose another.", recipe.mdl)
        return items

    @cached_property
    def stk_checks(self) -> list[StkCheck]:
        mdl, parameters = of_kind(self.items, "mdl"), Parameters(self.recipe.fisheries)
        checks = self.job.memory.recall(
            ("stk", self.memory_key),
            lambda: [
                StkCheck(item, mdl_files(nearest(mdl, item), item.content.stocks), parameters, self.job)
                for item in of_kind(self.items, "stk")
            ],
        )
        for check in checks:
            check.job = self.job
        return checks

    def examine(self) -> Iterator[Finding]:
        items = self.items
        for item in items:
            yield from CHECKS[item.kind](item) if item.kind in CHECKS else ()
        names = {item.path: item.name for item in items}
        for message in self.job.messages:
            if message.path in names:
                yield Finding(
                    "hint" if message.is_warning else "note", "header", message.text, file=names[message.path]
                )
        yield from naming_notes(items)
        for check in self.stk_checks:
            yield from [policy_check.unchecked(check.item, check.obstacle)] if check.obstacle else check.findings()
        made_here = {entry.sha256 for report in of_kind(items, "out") for entry in report.content.outputs}
        for item in items:
            if item.kind in ("fpa", "spfi"):
                self.job.progress(0, 1, f"Checking {item.path.name}")
                finding = (policy_check.check_fpa if item.kind == "fpa" else policy_check.check_spfi)(item, items)
                if finding.fails and self.job.inputs[item.path] in made_here:
                    finding = policy_check.unchecked(
                        item,
                        "It was not made the legacy way, but an OUT report here records how. Replay that to check it.",
                    )
                yield finding

    def extra_tables(self) -> list[Table]:
        checks = [check for check in self.stk_checks if not check.obstacle]
        tables = self.job.memory.recall(
            ("fitted", self.memory_key),
            lambda: [fitted_tables(check, self.recipe.known_fishery) for check in checks],
        )
        if len(checks) == 1:
            return tables[0]
        return [
            replace(table, title=f"{check.item.path.stem[-12:]} {table.title.lower()}")
            for check, own in zip(checks, tables, strict=True)
            for table in own
        ]

    def files_table(self) -> Table:
        return Table.of("Files", ["File", "Recognised as"], ((item.name, item.kind.upper()) for item in self.items))

    def trail(self) -> Iterator[str]:
        yield "files: " + ", ".join(
            f"{count} {kind}" for kind, count in Counter(item.kind for item in self.items).items()
        )
        yield f"fishery parameters assumed: {file_name(self.recipe.fisheries, 'shipped default')}"
        yield f"an STK agrees within {TOLERANCE:g}: relative for rates, absolute for maturation"
        yield (
            "fishery taken as known when recovering parameters: "
            f"{self.recipe.known_fishery or 'the one with the most rates'}"
        )

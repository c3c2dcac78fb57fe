"""Audit a folder of legacy files."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import ClassVar

from chinook_engine.formats.out_report import Record
from chinook_engine.methods.discrepancy import TOLERANCE
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.checks import unmatched, unused
from chinook_engine.tools.audit.era_check import era_checks
from chinook_engine.tools.audit.fitted import fitted_tables
from chinook_engine.tools.audit.fpa_check import check_fpa
from chinook_engine.tools.audit.inventory import (
    Item,
    by_nearness,
    holding,
    holds,
    inside,
    kind_in_words,
    of_kind,
    take_inventory,
)
from chinook_engine.tools.audit.model_check import check_opt
from chinook_engine.tools.audit.naming import copies, mdl_files, naming_notes
from chinook_engine.tools.audit.recorded import Report, makers
from chinook_engine.tools.audit.reporting import FindingsWorkflow, short_name, unused_flags
from chinook_engine.tools.audit.single import single_checks
from chinook_engine.tools.audit.spfi_check import check_spfi
from chinook_engine.tools.audit.stk_check import StkCheck
from chinook_engine.tools.audit.unchecked import ADD_MDL, unchecked
from chinook_engine.tools.audit.verdicts import audit_verdict
from chinook_engine.tools.calibration.front import Parameters
from chinook_engine.values.calibration import Stk
from chinook_engine.values.errors import InputError, chosen, listing
from chinook_engine.values.fields import paths_of
from chinook_engine.values.findings import Finding
from chinook_engine.values.fisheries import Fishery
from chinook_engine.values.hrj import Hrj
from chinook_engine.values.messages import Message, warning
from chinook_engine.values.policy import Fpa, SpfiTable
from chinook_engine.values.recoveries import Mdl
from chinook_engine.values.sources import TableSource
from chinook_engine.values.views import Table


@dataclass(frozen=True)
class AuditRecipe:
    tool: ClassVar[str] = "audit"
    READS_SUBFOLDERS: ClassVar = True

    name: str = "audit"
    folder: Path | None = None
    """Or one file."""
    mdl: Path | None = None
    """The MDL files to check against, where they are not the nearest ones."""
    also: tuple[Path, ...] = ()
    fisheries: TableSource | None = None
    known_fishery: str | None = None
    unused_flags: tuple[str, ...] = ()
    """Given on the command line to no purpose. They are kept so that a replay gives the same warnings."""


class AuditWorkflow(FindingsWorkflow[AuditRecipe]):
    recipe_type = AuditRecipe

    @property
    def _folder(self) -> Path:
        return chosen(self.recipe.folder, "a folder of legacy files", "folder")

    @cached_property
    def _inventory(self) -> list[Item[object]]:
        recipe = self.recipe
        self.job.records(recipe.fisheries, Fishery)
        return take_inventory([self._folder, *filter(None, [recipe.mdl]), *recipe.also], self.job)

    @cached_property
    def reports(self) -> list[Report]:
        return [Report(item, self.job) for item in holding(self._inventory, Record)]

    @cached_property
    def items(self) -> list[Item[object]]:
        _ = self.reports
        return self._inventory

    @cached_property
    def _inputs(self) -> list[Item[object]]:
        """What files may be checked against. MDL files that the user chose take the place of any others."""
        if not self.recipe.mdl:
            return self.items
        if not (own := inside(of_kind(self.items, "mdl"), self.recipe.mdl)):
            raise InputError("The folder has no MDL files that can be read. Choose another.", self.recipe.mdl)
        return [item for item in self.items if item.kind != "mdl" or item in own]

    @property
    def subject(self) -> dict[str, str]:
        recipe = self.recipe
        named = {
            "File" if any(item.path == recipe.folder for item in self.items) else "Folder": short_name(recipe.folder),
            "MDL files": short_name(recipe.mdl),
            "Other inputs": listing(map(short_name, recipe.also)),
        }
        return {label: name for label, name in named.items() if name}

    def _stk_check(self, item: Item[Stk]) -> StkCheck:
        """Against the nearest MDL files that are for its stocks."""
        checks = (
            StkCheck(item, mdl_files(group, item.content.stocks), Parameters(self.recipe.fisheries), self.job)
            for group in by_nearness(holding(self._inputs, Mdl), item)
        )
        return next((check for check in checks if check.stocks), None) or StkCheck(item, [], Parameters(), self.job)

    @cached_property
    def stk_checks(self) -> list[StkCheck]:
        checks = self.job.memory.recall(
            ("stk", self.memory_key), lambda: list(map(self._stk_check, holding(self.items, Stk)))
        )
        for check in checks:
            check.job = self.job
        return checks

    def _the_legacy_way(self, item: Item[object]) -> list[Finding]:
        if item.kind == "opt":
            return list(check_opt(item, self.items, self.job))
        if holds(item, Fpa):
            return [check_fpa(item, self._inputs)]
        if holds(item, SpfiTable):
            return [check_spfi(item, self._inputs)]
        for check in self.stk_checks:
            if check.item.path == item.path:
                return (
                    [unchecked(item, check.obstacle, "" if check.stocks else ADD_MDL)]
                    if check.obstacle
                    else list(check.findings())
                )
        return []

    @cached_property
    def _given(self) -> list[Item[object]]:
        """The inputs that the user named, apart from what is audited."""
        return [
            item for place in filter(None, [self.recipe.mdl, *self.recipe.also]) for item in inside(self.items, place)
        ]

    def _against_inputs(self, item: Item[object], edited: set[Path]) -> list[Finding]:
        """A file's own recipe knows better than the legacy way, unless other inputs are in question."""
        usual = self._the_legacy_way(item)
        checked = [(f, report) for report, name in makers(item, self.reports) if (f := report.check(item, name))]
        if not checked:
            return usual
        own, report = min(checked, key=lambda each: each[0].level != "reproduced")
        follows = any(finding.level == "reproduced" for finding in usual) and not any(f.fails for f in usual)
        if follows and own.level == "reproduced":
            return usual
        if follows and not report.name_of_copy(item):
            return [*usual, replace(own, level="hint", kind="edited")]
        in_question = (
            report.has_other_inputs_than(self._given, item.kind)
            or (item.kind == "stk" and self.recipe.fisheries)
            or any(edited.intersection(finding.sources) for finding in usual)
        )
        if in_question and own.level == "reproduced" and any(finding.fails for finding in usual):
            return usual
        if in_question or own.level == "hint":
            return [own, *(finding for finding in usual if finding.kind != "not-checked")]
        return [own, *(finding for finding in usual if finding.kind == "two-files")]

    def examine(self) -> Iterator[Finding]:
        items = self.items
        yield from single_checks(items)
        yield from era_checks(holding(inside(items, self._folder), Hrj), self.job)
        yield from naming_notes(self._inputs)
        yield from copies(items, self.job.inputs)
        for report in self.reports:
            yield from report.findings()
        edited = {item.path for item in items if any(not r.name_of_copy(item) for r, _ in makers(item, self.reports))}
        for done, item in enumerate(sorted(items, key=lambda item: item.kind != "stk")):
            self.job.progress(done, len(items), f"Checking {item.path.name}")
            yield from self._against_inputs(item, edited)

    @property
    def verdict(self) -> str:
        return audit_verdict(self.findings)

    def unused(self) -> Iterator[Message]:
        recipe = self.recipe
        reasons = {
            "--tolerance": "only a comparison with a file of the same kind has a tolerance to set",
            "--against": "with --mdl each file is checked against the MDL files, and the two are not compared",
        }
        yield from unused_flags(recipe.unused_flags, reasons)
        used = {path.resolve() for finding in self.findings for path in finding.sources}
        checked = {finding.file for finding in self.findings if finding.sources}
        for setting, place in paths_of(recipe):
            own = inside(self.items, place) if setting in ("mdl", "also") else None
            if own is not None and not any(item.path.resolve() in used or item.name in checked for item in own):
                text = (
                    f"Nothing was checked against {short_name(place)}: "
                    "it is not an input of any file that could be checked."
                )
                yield warning(text, setting)
        if not (checks := [check for check in self.stk_checks if not check.obstacle]):
            settings = {"fisheries": "the fishery table", "known_fishery": "the fishery taken as known"}
            yield from unused(recipe, "there is no STK with MDL files to check", settings)
        else:
            spare = [name for name in checks[0].settings.unused if all(name in c.settings.unused for c in checks)]
            yield from unmatched("the fishery table's", spare, "the MDL files have no such fishery", "fisheries")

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
        return Table.of(
            "Files", ["File", "Recognised as"], ((item.name, kind_in_words(item.kind)) for item in self.items)
        )

    def trail(self) -> Iterator[str]:
        yield "files: " + ", ".join(
            f"{count} {kind_in_words(kind)}" for kind, count in Counter(item.kind for item in self.items).items()
        )
        yield f"fishery parameters assumed: {file_name(self.recipe.fisheries, 'shipped default')}"
        yield f"an STK agrees within {TOLERANCE:g}: relative for rates, absolute for maturation"
        yield (
            "fishery taken as known when fitting parameters: "
            f"{self.recipe.known_fishery or 'the one with the most rates'}"
        )

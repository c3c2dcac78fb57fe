"""The import's workflow: what it records, shows and writes."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from chinook_engine.formats.columns import Progress
from chinook_engine.formats.downloads import Download, ReleaseTable, read_download
from chinook_engine.formats.export import csv_bytes
from chinook_engine.formats.stock_table import stock_table, stock_table_bytes
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.checks import stage
from chinook_engine.running.workflow import Workflow
from chinook_engine.tools.recoveries import checks, result_checks, rule_views, views
from chinook_engine.tools.recoveries.cfiles import cfiles, tag_groups
from chinook_engine.tools.recoveries.choosing import Choosing, pick_in_words
from chinook_engine.tools.recoveries.groups import Groups
from chinook_engine.tools.recoveries.pool import Pool
from chinook_engine.tools.recoveries.recipe import MARKS, RecoveriesRecipe
from chinook_engine.tools.recoveries.result import Result
from chinook_engine.tools.recoveries.rules import NONE, in_words, key_of, rule_book
from chinook_engine.tools.recoveries.sorting import UNMAPPED, Sorting
from chinook_engine.values import limits
from chinook_engine.values.errors import InputError, Offer, chosen, counted, listing
from chinook_engine.values.fields import given
from chinook_engine.values.messages import Message
from chinook_engine.values.sources import TableSource
from chinook_engine.values.views import Table, View
from chinook_engine.values.years import format_years

RESULT = "recoveries.csv"


class RecoveriesWorkflow(Workflow[RecoveriesRecipe]):
    recipe_type = RecoveriesRecipe

    def _read(self, source: TableSource, releases_only: bool) -> Download:
        progress = Progress(self.job.progress)
        return self.job.read(source.path, read_download, source, releases_only, progress, most=limits.DOWNLOAD_BYTES)

    @stage("files")
    def downloads(self) -> list[Download]:
        files = chosen(self.recipe.files, "the RMIS downloads or CAS exports")
        for source, times in Counter(files).items():
            if times > 1:
                raise InputError("The file is listed twice. Remove one.", source)
        return [self._read(source, False) for source in files] + [self._read(s, True) for s in self.recipe.releases]

    @property
    def release_tables(self) -> tuple[ReleaseTable, ...]:
        return tuple(table for download in self.downloads for table in download.releases)

    @stage("files")
    def pool(self) -> Pool:
        if not (tables := tuple(table for download in self.downloads for table in download.recoveries)):
            codes = counted(sum(len(table.releases) for table in self.release_tables), "tag code")
            raise InputError(f"The files hold the releases of {codes}, but no recoveries. Add those.")
        pool = self.job.memory.recall((Pool, tables), lambda: Pool(tables))
        if not pool.is_chinook.any():
            problem = f"The files have {counted(pool.size, 'row')}, but none is of Chinook (species 1). Download those."
            raise InputError(problem, tables[0].path if len(self.recipe.files) == 1 else None)
        self.job.progress(1, 4, "Looking for duplicates")
        if self.recipe.resubmitted == "stop" and pool.superseded.any():
            row = int(pool.superseded.argmax())
            raise InputError(
                f"There is a later submission of {checks.rows_and_fish(pool, pool.superseded)}, starting with "
                f"{pool['reporting_agency'].at(row) or 'those'} of {pool.run_year[row]} at {pool.place(row)}. "
                "Remove the earlier rows, or take the later submission (--resubmitted later).",
                offer=Offer("Take the later submission", "resubmitted", "later"),
                setting="resubmitted",
            )
        return pool

    @stage("codes.stocks")
    def choosing(self) -> Choosing:
        pool, tables = self.pool, self.release_tables
        return Choosing(self.recipe.codes, self.job.memory.recall((pool, tables), lambda: Groups(pool, tables)))

    @stage("rules.edits")
    def sorting(self) -> Sorting:
        self.choosing.used  # noqa: B018 (it refuses a choice that is not whole)
        self.job.progress(2, 4, "Applying the rules")
        return Sorting(self.recipe, self.choosing, rule_book(self.recipe, self.job))

    @cached_property
    def unmapped(self) -> Table:
        return rule_views.unmapped(self.sorting)

    @stage("rules.edits")
    def mapped(self) -> Sorting:
        """The sorting, once no fish is left without a fishery."""
        sorting = self.sorting
        sorting.check_rivals()
        if self.recipe.rules.unmapped == "stop" and (rows := sorting.met(UNMAPPED)).any():
            largest = [
                (
                    f"code {code} ({gear}) at "
                    f"{'no location' if place == NONE else place}{f' [{name}]' * bool(name)}: {fish:,.2f}"
                )
                for code, place, *_, count, fish, unknown, name, gear in self.unmapped.rows
                if count != unknown
            ]
            largest += [f"{row[0]}: {row[3]:,.2f}" for row in rule_views.cas_fisheries(sorting).rows if not row[1]]
            home = "name the home for escapement (--home), " * ("escapement" in self.unmapped.column("Gear"))
            flag = " (--rules)" * bool(sorting.pool.is_rmis[rows].any())
            raise InputError(
                f"No rule takes {checks.rows_and_fish(sorting.pool, rows)}. The largest: {listing(largest, 3)}. "
                f"Give them a fishery{flag}, {home}or drop them (--unmapped drop).",
                offer=Offer("Drop what is unmapped", "rules.unmapped", "drop"),
            )
        return sorting

    @cached_property
    def draft(self) -> Result:
        """The result so far, even if some fish have no fishery yet."""
        return Result(self.sorting, self.job)

    @cached_property
    def result(self) -> Result:
        self.mapped  # noqa: B018 (nothing unmapped passes)
        self.job.progress(3, 4, "Adding up")
        return self.draft

    def summary(self) -> dict[str, str]:
        used = self.choosing.used
        return {
            "Broods": format_years(choice.brood or 0 for choice in used),
            "Recoveries": f"{self.result.columns.fish.sum():.0f}",
        }

    def trail(self) -> Iterator[str]:
        recipe, codes, rules = self.recipe, self.recipe.codes, self.recipe.rules
        yield from (f"{table.kind}: {table.name}, {counted(len(table.lines), 'row')}" for table in self.pool.tables)
        for table in self.release_tables:
            yield f"releases: {file_name(TableSource(table.path, table.sheet))}, {counted(len(table.releases), 'code')}"
        yield f"a resubmitted run year: {'take the later' if recipe.resubmitted == 'later' else 'stop'}"
        yield f"stocks: {listing(codes.stocks, 100) or 'all'}"
        yield f"broods: {format_years(codes.broods) or 'all'}"
        yield f"marks: {MARKS[codes.marks].lower()}"
        yield from (f"  picked: {pick_in_words(pick)}" for pick in codes.picks)
        for edit in codes.edits:
            changes = (f"{name} is {value}" for name, value in given(edit, ["tag_code"]).items())
            yield f"  edited: tag code {edit.tag_code} {listing(changes)}"
        yield f"tag codes or broods in use: {len(self.choosing.used):,}"
        yield from (f"home of {home.stock or 'every stock'}: {home.location_prefix}" for home in recipe.homes)
        yield f"rules: {file_name(rules.table, 'the shipped rules')}"
        for rule in rules.edits:
            old = self.sorting.book.unedited.get(key_of(rule))
            was = f"was {old.target} ({old.basis})" if old else "new"
            yield f"  edited: {in_words(rule)} to {rule.target or 'the same'} ({rule.basis or 'yours'}), {was}"
        yield from (f"  edited: CAS fishery {edit.source} to {edit.target}" for edit in rules.cas_edits)
        if rules.fine_fisheries_confirmed:
            yield "names of the fine fisheries: confirmed"
        yield f"what no rule takes: {rules.unmapped}"
        yield f"table of estimates: {file_name(recipe.estimates.table)}"
        yield f"typed estimates: {len(recipe.estimates.rows)}"
        yield f"estimates of fish that the files have: {recipe.estimates.overlap}"
        yield f"C-files: {'yes' if recipe.cfiles else 'no'}"

    def checks(self) -> Iterator[Message]:
        """The warning that spoils every rate comes first."""
        with suppress(InputError):  # it comes again in its turn, after the checks of the earlier steps
            yield from result_checks.low_escapement(self.draft)
        yield from checks.of_files(self.recipe, self.pool)
        yield from self.choosing.checks()
        yield from checks.of_codes(self.sorting)
        yield from checks.of_rules(self.sorting)
        yield from result_checks.of_estimates(self.draft)
        yield from result_checks.of_result(self.result)

    @cached_property
    def table(self) -> Table:
        return stock_table("Recoveries", self.result.rows)

    @cached_property
    def ledger(self) -> Table:
        return views.ledger(self.result)

    def tables(self) -> list[Table]:
        return [self.ledger, views.totals(self.result), self.table.labelled()]

    def views(self) -> list[View]:
        return [*self.tables(), rule_views.by_basis(self.sorting)]

    def report_tables(self) -> list[Table]:
        rules = rule_views.rules(self.sorting)
        busy = Table("Rules that took recoveries", rules.columns, tuple(row for row in rules.rows if row[-3]))
        return [
            self.ledger,
            views.totals(self.result),
            busy,
            rule_views.cas_fisheries(self.sorting),
            views.added(self.result),
        ]

    def files(self) -> dict[str, bytes]:
        tables = {
            "ledger.csv": self.ledger,
            "tag-codes.csv": views.tag_codes(self.choosing, every=False),
            "no-estimate.csv": views.no_estimate(self.sorting),
        }
        if self.pool.is_rmis.any():
            tables |= {"rules.csv": rule_views.rules_to_share(self.sorting.book), "unmapped.csv": self.unmapped}
        if not self.pool.is_rmis.all():
            tables["cas-fisheries.csv"] = rule_views.cas_fisheries(self.sorting)
        files = {RESULT: stock_table_bytes(self.result.cells)}
        files |= {name: csv_bytes(table) for name, table in tables.items()}
        return files | (cfiles(tag_groups(self.result.rows)) if self.recipe.cfiles else {})

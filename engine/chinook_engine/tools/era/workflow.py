"""The exploitation rate analysis's workflow: what it records, shows and writes."""

from collections.abc import Iterator
from functools import cached_property

from chinook_engine.formats.export import csv_bytes
from chinook_engine.formats.hrj import hrj_bytes
from chinook_engine.formats.output import check_file_name
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.workflow import Workflow
from chinook_engine.tools.era import views
from chinook_engine.tools.era.analysis import Era
from chinook_engine.tools.era.checks import checks
from chinook_engine.tools.era.faults import faults_table
from chinook_engine.tools.era.recipe import METHODS, HrjRecipe
from chinook_engine.values.errors import counted, listing
from chinook_engine.values.messages import Message
from chinook_engine.values.regulations import start_line
from chinook_engine.values.views import Table, View, show_cell


class HrjWorkflow(Workflow[HrjRecipe]):
    recipe_type = HrjRecipe

    @cached_property
    def era(self) -> Era:
        return Era(self.recipe, self.job)

    def trail(self) -> Iterator[str]:
        recipe, era, tags, rules = self.recipe, self.era, self.recipe.tags, self.recipe.regulations
        if era.sources.hrj:
            yield from era.sources.hrj.trail()
        yield f"stocks: {', '.join(era.sources.stocks)}"
        if era.sources.has_tags:
            yield f"tables of recoveries: {listing(map(file_name, tags.tables), 1000) or 'none'}"
            yield f"folder of C-files: {file_name(tags.cfiles, 'none')}"
            yield f"weight within brood year by production releases: {show_cell(tags.within_brood)}"
            yield f"fishery map: {file_name(tags.fishery_map.table, 'shipped default')}"
            yield from era.sources.mapping.trail()
            yield f"dam survival: {file_name(tags.dam_survival, 'none')}"
        alike: dict[str, list[str]] = {}
        for code, each in era.gathered.items():
            settings = (
                f"first age {each.first_age}, last year {each.last_year}, "
                f"nets terminal from row {each.net_row}, {counted(each.averaged, 'brood')} averaged"
            )
            alike.setdefault(settings, []).append(code)
        yield from (f"  {', '.join(codes)}: {settings}" for settings, codes in alike.items())
        yield from (each.pseudo.line for each in era.gathered.values() if each.pseudo)
        yield f"weight by releases: {show_cell(recipe.weight_by_releases)}"
        yield f"releases table: {file_name(recipe.releases, 'none')}"
        yield start_line(rules.start)
        yield f"regulations table: {file_name(rules.table, 'none')}"
        yield from era.rules.schedule.changes
        yield f"incomplete broods projected as far as: {era.rules.last_covered or 'not projected'}"
        yield f"lengths at age: {file_name(rules.lengths, 'none')}"
        yield f"effort in closed years: {file_name(rules.closed_effort, 'none')}"
        faults = recipe.faults
        yield f"missing broods count as 0 in the averages (legacy fault): {show_cell(faults.missing_broods_as_zero)}"
        yield f"a last age with no run has an AEQ of 0 (legacy fault): {show_cell(faults.zero_last_aeq)}"
        yield f"methods: {', '.join(views.LABELS[method] for method in era.methods)}"

    def checks(self) -> Iterator[Message]:
        return checks(self.era)

    @cached_property
    def faults(self) -> Table:
        return views.marked(self.era, faults_table(self.era))

    @cached_property
    def _tables(self) -> list[Table]:
        era = self.era
        return [views.summary(era), *views.against_sources(era), views.ledger(era), self.faults]

    @cached_property
    def _broods(self) -> Table:
        return views.broods(self.era)

    def report_tables(self) -> list[Table]:
        return self._tables

    def views(self) -> list[View]:
        return [views.shares_chart(self.era), *self._tables, self._broods]

    def files(self) -> dict[str, bytes]:
        files, results = {}, self.era.results
        for done, (code, method) in enumerate(results):
            name = check_file_name(f"{code}{METHODS[method]}.HRJ")
            self.job.progress(done, len(results), f"Writing {name}")
            files[name] = hrj_bytes(self.era.hrj(code, method))
        return files | {f"{self.name}-broods.csv": csv_bytes(self._broods)} | self.workbook()

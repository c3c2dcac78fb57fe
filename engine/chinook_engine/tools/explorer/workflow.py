"""The explorer's workflow: what it records, shows and writes."""

from collections.abc import Iterator
from functools import cached_property

from chinook_engine.data.fisheries import ERA_NAMES
from chinook_engine.data.groups import ERA_GROUPS
from chinook_engine.formats.export import csv_bytes
from chinook_engine.loading.hrj_sets import HrjSet
from chinook_engine.loading.releases import tagged_releases
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.checks import unmatched
from chinook_engine.running.workflow import Workflow
from chinook_engine.tools.explorer import views
from chinook_engine.tools.explorer.recipe import STRAYS, ExplorerRecipe
from chinook_engine.tools.explorer.statistics import Statistics
from chinook_engine.values.errors import listing
from chinook_engine.values.fisheries import name_key
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.views import Table, View, tables_in
from chinook_engine.values.years import format_years


class ExplorerWorkflow(Workflow[ExplorerRecipe]):
    recipe_type = ExplorerRecipe

    @cached_property
    def hrj(self) -> HrjSet:
        return HrjSet(self.recipe.hrj, self.job)

    @cached_property
    def stocks(self) -> list[str]:
        return self.hrj.among(self.recipe.stocks)

    @cached_property
    def tagged(self) -> dict[str, dict[int, float]]:
        return tagged_releases(self.recipe.releases, self.job)

    @cached_property
    def groups(self) -> list[str] | None:
        """Each fishery's group, blank for strays. None if the fisheries are unknown, as in older files."""
        hrj = self.hrj[self.stocks[0]]
        if hrj.fishery_count != len(ERA_NAMES) and not self.recipe.hrj.fishery_list:
            return None
        groups = [fishery.group or ERA_GROUPS.get(name_key(fishery.name), "Other") for fishery in self.hrj.fisheries]
        return groups if hrj.strays is None else [*groups[:-2], "", ""]

    def statistics(self, stocks: list[str]) -> list[Statistics]:
        return [
            Statistics(stock, hrj, self.groups, self.tagged.get(stock, {}), self.recipe)
            for stock, hrj in self.hrj.load(stocks).items()
        ]

    @cached_property
    def everything(self) -> list[Statistics]:
        return self.statistics(self.stocks)

    @property
    def compared(self) -> list[str]:
        return [stock for stock in self.stocks if stock in self.recipe.side_by_side] or self.stocks[:3]

    def trail(self) -> Iterator[str]:
        recipe = self.recipe
        yield from self.hrj.trail()
        yield f"stocks: {', '.join(self.stocks)}"
        yield f"strays {STRAYS[recipe.strays]}"
        yield f"distribution of: {'landed catch' if recipe.landed_only else 'total mortality'}"
        yield f"periods start in: {listing(recipe.period_starts, 50) or 'none'}"
        yield f"ISBM base period: {format_years(recipe.base_years)}"
        yield f"releases: {file_name(recipe.releases, 'none')}"

    def checks(self) -> Iterator[Message]:
        yield from self.hrj.checks(self.recipe.stocks)
        if self.groups is None:
            yield note(
                "These files do not have the 79 fisheries. Without a fishery list, fisheries are only ocean or "
                "terminal, and there is no ISBM index.",
                "hrj.fishery_list",
            )
        yield from unmatched(
            "the releases of",
            sorted(self.tagged.keys() - set(self.hrj.stocks)),
            "there is no such HRJ file",
            "releases",
        )
        broods = (
            f"{stock} {brood}"
            for stock, hrj in self.hrj.load(self.stocks).items()
            for brood in self.tagged.get(stock, ())
            if brood not in hrj.broods
        )
        yield from unmatched("the releases of", broods, "the HRJ file has no such brood", "releases")
        if unsampled := [f"{s.stock} {format_years(s.unescaped)}" for s in self.everything if s.unescaped.size]:
            yield warning(
                f"With no tags in the escapement, a brood's rate is 1 whatever the fishing: {listing(unsampled)}.",
                "stocks",
            )
        if self.recipe.landed_only:
            yield note(
                "The calendar-year rate follows the distribution, so it too is of landed catch only.", "landed_only"
            )
        yield note(
            "These statistics follow the published equations. "
            "The CTC's ISBM indices also use outside estimates for some terminal fisheries, so they can differ."
        )

    @cached_property
    def tables(self) -> dict[str, Table]:
        return views.tables(self.everything)

    def views(self) -> list[View]:
        return [*views.summary(self.everything), *self.tables.values()]

    def report_tables(self) -> list[Table]:
        return tables_in(views.summary(self.everything))

    def files(self) -> dict[str, bytes]:
        return {f"{name}.csv": csv_bytes(table) for name, table in self.tables.items()} | self.workbook()

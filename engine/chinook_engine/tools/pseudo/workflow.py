"""The pseudo-recoveries' workflow: what it records, shows and writes."""

from collections import Counter
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from chinook_engine.formats.export import csv_bytes
from chinook_engine.formats.stock_table import Recovered, stock_table
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.checks import stage
from chinook_engine.running.workflow import Workflow
from chinook_engine.tools.pseudo import checks, views
from chinook_engine.tools.pseudo.broods import Brood, Estimated, brood_of, estimated, why_not
from chinook_engine.tools.pseudo.catalogue import WORDS, Method, regression_of
from chinook_engine.tools.pseudo.estimating import PARTS, Estimator, Ranking
from chinook_engine.tools.pseudo.history import History, read_history
from chinook_engine.tools.pseudo.recipe import PseudoRecipe
from chinook_engine.values.errors import InputError, chosen, listing
from chinook_engine.values.fisheries import ESCAPEMENT
from chinook_engine.values.messages import Message, warning
from chinook_engine.values.views import Table, View
from chinook_engine.values.years import format_years, years_named

TEST_YEARS = 4


class PseudoWorkflow(Workflow[PseudoRecipe]):
    recipe_type = PseudoRecipe

    @stage("tables")
    def history(self) -> History:
        return read_history(self.recipe, self.job)

    @stage("untagged")
    def broods(self) -> list[Brood]:
        history = self.history
        rows = chosen([row for row in self.recipe.untagged if row.brood], "the stock and brood that had no tags")
        broods = [brood_of(row, history, self.recipe) for row in rows]
        if twice := [f"{s} {y}" for (s, y), times in Counter((b.stock, b.year) for b in broods).items() if times > 1]:
            raise InputError(f"A brood is listed twice: {listing(twice)}. Remove one.")
        return broods

    @stage("ages")
    def estimators(self) -> dict[int, Estimator]:
        ages = sorted(set(chosen(self.recipe.ages, "the ages to estimate")))
        return {age: Estimator(self.history, age, self.recipe, self.job) for age in ages}

    @stage("ages")
    def wanted(self) -> list[tuple[Brood, int]]:
        """The broods and ages that can be estimated."""
        reasons = {(brood, age): why_not(brood, age, self.history) for brood in self.broods for age in self.estimators}
        if all(reasons.values()):
            each = listing(
                f"{brood.stock} {brood.year} at age {age}, as {why}" for (brood, age), why in reasons.items()
            )
            raise InputError(f"Nothing can be estimated: not {each}. Change the brood or the ages.")
        return [key for key, reason in reasons.items() if not reason]

    @stage("fishery_method")
    def estimates(self) -> dict[str, Estimated]:
        found = [estimated(brood, self.estimators[age]) for brood, age in self.wanted]
        return {each.label: each for each in found}

    @cached_property
    def ranked(self) -> list[Method]:
        has_releases = any(stock.tagged for stock in self.history.stocks.values())
        return [m for m in dict.fromkeys(self.recipe.ranked or WORDS) if has_releases or not regression_of(m)]

    def _test_years(self, estimator: Estimator) -> list[int]:
        first = min((row.brood + estimator.age for row in self.recipe.untagged if row.brood), default=np.inf)
        usual = [year for year in self.history.years if year < first and estimator.can_score(year).any()]
        return sorted(set(self.recipe.test_years)) or usual[-TEST_YEARS:]

    @stage("ranked")
    def rankings(self) -> list[Ranking]:
        estimators = self.estimators.values() if self.ranked else ()
        found = (each.ranking(self.ranked, part, self._test_years(each)) for each in estimators for part in PARTS)
        return [ranking for ranking in found if ranking]

    def ranking_tables(self) -> list[Table]:
        return [views.ranking_table(ranking, self.recipe) for ranking in self.rankings]

    def regressions(self) -> list[Table]:
        return [table for table in [views.fits(self.estimates.values(), self.recipe)] if table.rows]

    @cached_property
    def table(self) -> Table:
        """An age with no fish gets a row of 0, so that the table says which ages were estimated."""
        rows = (
            Recovered(b.stock, b.year, each.age, name, round(fish, 6), b.code, b.tagged, b.tagged)
            for each in self.estimates.values()
            for b in [each.brood]
            for name, fish in zip(self.history.fisheries, each.counts.tolist(), strict=True)
            if fish > 0 or (name == ESCAPEMENT and not each.counts.any())
        )
        return stock_table("For the ERA", rows, pseudo=True)

    def summary(self) -> dict[str, str]:
        fish = sum(each.counts.sum() for each in self.estimates.values())
        return {"Broods": format_years(brood.year for brood in self.broods), "Recoveries": f"{fish:.0f}"}

    def trail(self) -> Iterator[str]:
        recipe, history = self.recipe, self.history
        if recipe.source == "hrj":
            yield f"recoveries: nominal landed catch and escapement of HRJ files ({recipe.hrj.files})"
            yield f"fishery list: {file_name(recipe.hrj.fishery_list, 'the 79 ERA fisheries')}"
        else:
            yield f"recoveries: {listing(map(file_name, recipe.tables), 100)}"
        yield f"releases: {file_name(recipe.releases)}"
        yield f"stocks: {listing(history.stocks, 200)}"
        for brood in self.broods:
            how = f"the mean of {years_named('brood', brood.release_from)}" if brood.release_from else "typed"
            yield (
                f"made-up tag code {brood.code}: release {f'{brood.tagged:,.0f}, {how}' if brood.tagged else 'unknown'}"
            )
        yield f"ages: {listing(self.estimators)}"
        yield f"fisheries: {recipe.fishery_method}, the {WORDS[recipe.fishery_method]}"
        yield f"escapement: {recipe.escapement_method}, the {WORDS[recipe.escapement_method]}"
        yield f"years in a ratio: {recipe.ratio_years}"
        yield f"first year of training: {recipe.first_year}"
        yield f"first year of the plausible ranges: {recipe.compared_from}"
        yield f"ranked: {listing(self.ranked, 20)}"
        yield f"test years: {listing(format_years(self._test_years(each)) for each in self.estimators.values())}"

    def checks(self) -> Iterator[Message]:
        recipe = self.recipe
        yield from checks.of_source(recipe, self.history)
        yield from checks.of_broods(recipe, self.history, self.broods)
        estimates = list(self.estimates.values())
        codes = listing(dict.fromkeys(each.brood.code for each in estimates), 20)
        yield warning(
            f"These are pseudo-recoveries, which are estimates and not tags: {codes}. Say so wherever they are used.",
            "name",
        )
        yield from checks.of_estimates(recipe, estimates)
        yield from checks.of_plausibility(recipe, estimates)
        left_out = [method for method in recipe.ranked if method not in self.ranked]
        yield from checks.of_ranking(recipe, list(self.estimators.values()), self.rankings, left_out)

    def report_tables(self) -> list[Table]:
        estimates = views.estimates(self.estimates.values())
        return [estimates, views.made_up_codes(self.broods), *self.regressions(), *self.ranking_tables()]

    def views(self) -> list[View]:
        return [self.table.labelled(), *self.report_tables()]

    def files(self) -> dict[str, bytes]:
        return {f"{self.name}.csv": csv_bytes(self.table)} | self.workbook()

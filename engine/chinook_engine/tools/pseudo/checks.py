"""What the user of pseudo-recoveries should know, step by step."""

from collections.abc import Iterator, Sequence

import numpy as np

from chinook_engine.running.checks import unmatched, unused
from chinook_engine.tools.pseudo.broods import Brood, Estimated, why_not
from chinook_engine.tools.pseudo.catalogue import regression_of
from chinook_engine.tools.pseudo.estimating import Estimator, Ranking
from chinook_engine.tools.pseudo.history import History
from chinook_engine.tools.pseudo.recipe import PseudoRecipe
from chinook_engine.tools.pseudo.views import method_for
from chinook_engine.values.errors import listing
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.years import format_years, years_named

HRJ_SETTINGS = {
    "hrj.folder": "the HRJ files",
    "hrj.files": "the kind of HRJ file",
    "hrj.fishery_list": "the fishery list",
    "hrj.skip": "the files to leave out",
}


def of_source(recipe: PseudoRecipe, history: History) -> Iterator[Message]:
    if recipe.source == "hrj":
        yield from unused(recipe, "the recoveries come from HRJ files", {"tables": "the tables"})
    else:
        yield from unused(recipe, "the recoveries come from tables", HRJ_SETTINGS)
    yield from history.messages
    first_brood = recipe.first_year - min(recipe.ages, default=2) - 1
    unknown = [
        f"{code} {format_years(broods)}"
        for code, stock in history.stocks.items()
        if (broods := [brood for brood in stock.counts.keys() - stock.tagged.keys() if brood >= first_brood])
    ]
    if not any(stock.tagged for stock in history.stocks.values()):
        yield warning("No numbers tagged are known, so only the ratio methods can be used or ranked.", "releases")
    elif unknown:
        text = f"The regressions leave out the broods whose number tagged is not known: {listing(unknown)}."
        yield warning(f"{text} In the ranking they score 0 there.", "releases")


def of_broods(recipe: PseudoRecipe, history: History, broods: Sequence[Brood]) -> Iterator[Message]:
    blank = (row.stock for row in recipe.untagged if row.brood is None)
    yield from unmatched("the row of", blank, "it names no brood", "untagged")
    if not any(brood.release_from for brood in broods):
        settings = {"release_broods": "the number of broods in it"}
        yield from unused(recipe, "no pseudo-release is a mean", settings, minor=True)
    for brood in broods:
        stock, name, rows = history.stocks[brood.stock], f"{brood.stock} {brood.year}", [(brood.stock, brood.year)]
        if brood.year in stock.counts:
            text = (
                f"{name} has real recoveries. Its estimates do not use them, but an ERA that is given both counts both."
            )
            yield warning(text, "untagged", rows)
        if not brood.tagged:
            yield warning(f"{name} has no pseudo-release. Type one, or give the releases.", "untagged", rows)
        if brood.agency is None:
            yield note(f"{brood.code} starts with 00, because its agency's prefix is not known.", "untagged")
        for age in recipe.ages:
            if reason := why_not(brood, age, history):
                yield warning(f"{name} has no estimate at age {age}, because {reason}.", "ages", rows)
        fished = range(max(stock.first_age, 2), min(stock.last_age, stock.last_year - brood.year) + 1)
        if empty := [age for age in fished if age not in recipe.ages or age == stock.last_age]:
            ages = f"age {empty[0]}, which is" if len(empty) == 1 else f"ages {listing(empty)}, which are"
            text = f"By {stock.last_year}, {name} had also reached {ages} not estimated"
            yield warning(f"{text}. The ERA will find no fish there.", "ages", rows)
    if any(age > 2 for age in recipe.ages):
        text = (
            "The CTC tested these methods at age 2 only. Each older age is estimated from the next, and ranked afresh."
        )
        yield warning(text, "ages")


def of_estimates(recipe: PseudoRecipe, estimates: Sequence[Estimated]) -> Iterator[Message]:
    if regression_of(recipe.fishery_method):
        yield note(
            f"{recipe.fishery_method} puts fish in every fishery that has recoveries of the older brood and a training "
            "row, although most such cells are empty in most years. Compare its total with the actual in the ranking.",
            "fishery_method",
        )
    ratios = [method for method in (recipe.fishery_method, recipe.escapement_method) if not regression_of(method)]
    by_run_year = any(method.endswith("runYr") for method in ratios)
    for each in estimates:
        s, now = each.at
        is_known = each.estimator.young_known[s] & (each.estimator.old_known[s] | (not by_run_year))
        if ratios and (known := is_known[max(now - recipe.ratio_years, 0) : now].sum()) < recipe.ratio_years:
            text = (
                f"{each.label}: both ages are known for only {known} of the {recipe.ratio_years} years in its ratios."
            )
            yield warning(text, "ratio_years")
        if not each.counts.any():
            text = f"{each.label}: every estimate is 0. The stock lacks recent recoveries of this age or the next."
            yield warning(text, "fishery_method")
        elif not each.estimator.old[s, now, -1]:
            text = f"{each.label} gets no escapement, because brood {each.brood.year - 1} has none in that year."
            yield warning(f"{text} Check that the year's escapement has been reported.", "escapement_method")


def of_ranking(
    recipe: PseudoRecipe, estimators: Sequence[Estimator], rankings: Sequence[Ranking], left_out: Sequence[str]
) -> Iterator[Message]:
    yield from unmatched("the ranking of", left_out, "no numbers tagged are known", "ranked")
    scored = {year for ranking in rankings for year in ranking.years}
    if idle := set(recipe.test_years) - scored:
        yield warning(f"Not used, because no stock can be scored then: {years_named('test year', idle)}.", "test_years")
    if not rankings:
        yield warning("The methods are not ranked: no test year has recoveries to score them on.", "test_years")
    for ranking in rankings:
        chosen, ranks = method_for(recipe, ranking.part), dict(zip(ranking.methods, ranking.ranks[:, 0], strict=True))
        best = min(ranks, key=ranks.__getitem__)
        if chosen in ranks and ranks[chosen] > ranks[best] + 0.005:
            text = f"In age {ranking.age} {ranking.part}, {best} ranks {ranks[best]:.2f}"
            yield note(f"{text}, ahead of {chosen} at {ranks[chosen]:.2f}.", "ranked")
    ranked = {(ranking.age, ranking.part) for ranking in rankings}
    fits = [
        (f"{m} ({part}, {year})", fit)
        for e in estimators
        for (m, part, year), fit in e.fits.items()
        if fit or (e.age, part) in ranked
    ]
    if shaky := [name for name, fit in fits if fit and not fit.converged]:
        yield warning(
            f"These fits did not converge, so their estimates are uncertain: {listing(shaky)}.", "fishery_method"
        )
    if failed := [name for name, fit in fits if not fit]:
        yield warning(f"These had too few rows to fit, and score 0 in the ranking: {listing(failed)}.", "first_year")


def of_plausibility(recipe: PseudoRecipe, estimates: Sequence[Estimated]) -> Iterator[Message]:
    for each in estimates:
        if each.inside is None:
            text = f"{each.label} cannot be checked: it needs two tagged broods from {recipe.compared_from} on."
            yield warning(text, "compared_from")
        elif len(odd := np.flatnonzero((each.inside == 0) & (each.with_sum(each.counts) > 0))):
            names = listing(f"{each.names[f]} ({each.with_sum(each.counts)[f]:,.4g})" for f in odd)
            rows = ((each.brood.stock, each.brood.year, each.age, each.names[f]) for f in odd)
            yield warning(f"{each.label} is outside both ranges of the stock's past in {names}.", "compared_from", rows)

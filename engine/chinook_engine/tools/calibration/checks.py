"""What the user of a calibration should know, step by step."""

from collections.abc import Iterator

from chinook_engine.data.stocks import MODEL_STOCKS, standard_code
from chinook_engine.loading.mdl_sets import match_checks, unmatched_edits
from chinook_engine.running.checks import unmatched, unused
from chinook_engine.tools.calibration.calibration import EXPANDED, IN_TAG_UNITS, Calibration
from chinook_engine.tools.calibration.recipe import StockRow
from chinook_engine.tools.calibration.sport_check import sport_checks
from chinook_engine.tools.calibration.stocks import USUAL
from chinook_engine.tools.calibration.uncertainty import Resampler
from chinook_engine.values.errors import listing
from chinook_engine.values.fields import specs
from chinook_engine.values.messages import Message, note, warning

_ONLY_IN_THE_BSE = ("dam_survival", "hatchery", "truncate", "age_2_to_1")


def checks(c: Calibration, resampler: Resampler) -> Iterator[Message]:
    yield from _files(c)
    yield from sport_checks(c.recipe, c.files)
    c.settings.flags  # noqa: B018 (this finds the flags that are not used)
    yield from unmatched(
        "the settings for", c.settings.unused, "the calibration has no such fishery or stock", "parameters.table"
    )
    yield from _cohorts(c)
    yield from _production(c)
    yield from _uncertainty(c, resampler)


def _files(c: Calibration) -> Iterator[Message]:
    yield from (
        c.folder.checks() if c.folder else unused(c.recipe, "no folder is chosen", {"skip": "the files to leave out"})
    )
    yield from unmatched_edits(c.recipe.matches, (file.path for file in c.matched), "matches")
    yield from match_checks(c.files)
    if c.listed and c.listed != c.stocks:
        left, added = ([code for code in a if code not in b] for a, b in ((c.listed, c.stocks), (c.stocks, c.listed)))
        changes = [f"without {listing(left)}"] * bool(left) + [f"with {listing(added)} at the end"] * bool(added)
        yield warning(
            f"The stocks are those of {c.listed_in}, but {' and '.join(changes)}. "
            "Files that go by the stocks' numbers, such as FPA files, must be made again.",
            "only_listed",
        )
    elif c.listed and not c.recipe.only_listed:
        yield note(f"The stocks are just those of {c.listed_in}, although others are allowed.", "only_listed")
    else:
        settings = {"only_listed": "the choice to allow other stocks than a list's"}
        yield from unused(c.recipe, "no list of stocks is given", settings, minor=True)
    if c.unlike:
        yield note(f"The exploitation rates of {listing(c.unlike)} differ from those of {c.listed_in}.", "like")
    absent = [code for code in MODEL_STOCKS if code not in c.stocks]
    if absent and len(absent) < len(MODEL_STOCKS):
        yield note(f"Of the {len(MODEL_STOCKS)} phase II stocks, there is no file for {listing(absent)}.", "folder")


def _with(c: Calibration, name: str) -> list[str]:
    """The stocks for which the user gives a column of the stock table, other than as it is by default."""
    return [code for code in c.stocks if getattr(c.stock_table.given(code), name) not in (None, getattr(USUAL, name))]


def _cohorts(c: Calibration) -> Iterator[Message]:
    rows = (*c.stock_table.listed.values(), *c.recipe.stock_edits)
    yield from unmatched(
        "the figures for",
        (row.code for row in rows if standard_code(row.code) not in c.stocks),
        "there is no such stock here",
        "stock_edits",
    )
    sources = dict(zip(c.stocks, c.initial[1], strict=True))
    if in_tags := [stock for stock, source in sources.items() if source == IN_TAG_UNITS]:
        yield warning(
            f"The initial cohorts of {'every stock' if in_tags == c.stocks else listing(in_tags)} are in tag "
            "units, not fish, so the model cannot run on this STK. "
            "Give base escapements (--stocks) or an earlier STK (--like).",
            "stock_edits",
            zip(in_tags),
        )
    if EXPANDED in sources.values():
        yield note(
            "Initial cohorts are tag cohorts expanded by escapement. "
            "They are not CalibQB6's, whose inputs are not public.",
            "stock_table",
        )
    not_expanded = [stock for stock, source in sources.items() if source != EXPANDED]
    why = "the initial cohorts are not expanded from it"
    yield from unmatched(
        "the first row of escapement of",
        (s for s in _with(c, "counted_from_row") if s in not_expanded),
        why,
        "stock_edits",
    )
    fitted = [row.code for row in c.rows if c.fits and not row.fixed_a]
    idle = (stock for stock in _with(c, "base_escapement") if stock in not_expanded and stock not in fitted)
    yield from unmatched("the base escapement of", idle, f"{why}, and no Ricker a is fitted to it", "stock_edits")
    if not c.like:
        yield from unused(
            c.recipe, "there is no earlier STK", {"initial_cohorts": "the choice of initial cohorts"}, minor=True
        )


def _production(c: Calibration) -> Iterator[Message]:
    for stock, fit in zip(c.stocks, c.fits, strict=False):
        if fit.warning:
            yield warning(fit.warning, "ricker", [(stock,)])
    if not any(not row.fixed_a for row in c.rows if c.fits):
        yield from unused(c.recipe, "no Ricker a is fitted", {"ricker": "the way to find Ricker a"}, minor=True)
    if not c.bse:
        yield note(
            "No BSE file is written, because the stock table has no optimum spawners or pre-base escapements.",
            "stock_table",
        )
        columns = (specs(StockRow)[name].label.lower() for name in _ONLY_IN_THE_BSE if _with(c, name))
        yield from unmatched("the stocks'", columns, "no BSE file is written", "stock_table")
        yield from unused(c.recipe, "it has none of these stocks", {"like_bse": "the earlier BSE file"})
        return
    if c.stock_table.is_phase_2:
        yield note("The BSE file follows phase II's published layout. No real one was available to check it against.")
    yield from _net_ages(c, c.bse.net_maturity_age - 1)
    fixed = [row.code for row in c.rows if row.fixed_a and row.pre_base_escapement]
    if own := [stock for stock in fixed if c.stock_table.given(stock).fixed_a]:
        yield note(f"Ricker a is fixed for {listing(own)}, so the pre-base escapement is not used.", "stock_edits")
    why = "Ricker a is kept from the earlier BSE file until both escapements are given"
    yield from unmatched(
        "the pre-base escapement of", (stock for stock in fixed if stock not in own), why, "stock_edits"
    )
    if c.stock_table.bse:
        yield note(
            "The earlier BSE file gives only stock figures and the layout, not PNV or terminal flags.", "like_bse"
        )


def _net_ages(c: Calibration, in_bse: int) -> Iterator[Message]:
    """The model would apply a rate on the terminal run to the ocean cohort, or the other way round."""
    netted = (c.fish.catch * ((c.settings.kinds == "ocean net") & ~c.settings.flags)[:, None]).any(axis=-1)
    rows = enumerate(zip(c.stocks, c.net_rows, strict=True))
    if odd := [stock for s, (stock, own) in rows if netted[s, min(own, in_bse) - 1 : max(own, in_bse) - 1].any()]:
        yield warning(
            f"A BSE file turns ocean nets terminal at one age for all stocks, here row {in_bse}. The net rates of "
            f"{listing(odd)} assume another row, so the model will not give back their base-period net catch.",
            "stock_edits",
            zip(odd),
        )


def _uncertainty(c: Calibration, resampler: Resampler) -> Iterator[Message]:
    if not c.recipe.uncertainty.apply:
        settings = {
            f"uncertainty.{name}": f"the {name.replace('_', ' ')}"
            for name in ("resamples", "seed", "level", "sampling_rate")
        }
        yield from unused(c.recipe, "no intervals are asked for", settings, minor=True)
        yield from unused(
            c.recipe,
            "no intervals are asked for",
            {"uncertainty.table": "the table of sampling rates", "uncertainty.edits": "the typed sampling rates"},
        )
    elif narrow := resampler.too_narrow:
        yield warning(
            f"The intervals are too narrow for {'every stock' if narrow == c.stocks else listing(narrow)}: "
            "brood weights inflate an MDL's counts, and the recipe that would undo them is not known.",
            "uncertainty.apply",
        )

"""Base Calibration's workflow: what it records, shows and writes."""

from collections.abc import Iterator
from functools import cached_property

from chinook_engine.formats.bse import bse_bytes
from chinook_engine.formats.stk import stk_bytes
from chinook_engine.loading.mdl_sets import match_table, match_trail
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.workflow import Part, Workflow
from chinook_engine.tools.calibration import views
from chinook_engine.tools.calibration.calibration import Calibration
from chinook_engine.tools.calibration.checks import checks
from chinook_engine.tools.calibration.recipe import CalibrationRecipe
from chinook_engine.tools.calibration.strata import sport_trail
from chinook_engine.tools.calibration.uncertainty import Resampler
from chinook_engine.values.corrections import RICKER_A, Correction
from chinook_engine.values.errors import counted
from chinook_engine.values.messages import Message
from chinook_engine.values.views import Table, View, tables_in


class CalibrationWorkflow(Workflow[CalibrationRecipe]):
    recipe_type = CalibrationRecipe

    @cached_property
    def calibration(self) -> Calibration:
        return Calibration(self.recipe, self.job)

    @cached_property
    def resampler(self) -> Resampler:
        return Resampler(self.calibration)

    def trail(self) -> Iterator[str]:
        c, recipe = self.calibration, self.recipe
        yield f"{counted(len(c.matched), 'MDL file')}" + f", {len(c.builders)} rebuilt from a recipe" * bool(c.builders)
        yield f"stock order: {c.listed_in}"
        yield f"fisheries: {len(c.files[0].mdl.fisheries)}, collapsed to {len(c.reshape.fisheries)}"
        yield from sport_trail(recipe.sport)
        yield from c.settings.trail()
        yield f"stock table: {file_name(recipe.stock_table, 'none')}"
        yield f"earlier BSE file: {file_name(recipe.like_bse, 'none')}"
        yield from c.stock_table.trail(c.stocks)
        for source in dict.fromkeys(c.initial[1]):
            stocks = [stock for stock, each in zip(c.stocks, c.initial[1], strict=True) if each == source]
            yield f"initial cohorts {source}: {'all stocks' if stocks == c.stocks else ', '.join(stocks)}"
        yield f"Ricker a: {recipe.ricker}"
        choice = recipe.uncertainty
        if not choice.apply:
            yield "intervals: none"
        else:
            yield (
                f"intervals: {choice.resamples} resamples, seed {choice.seed}, level {choice.level:g}, sampling rate "
                f"{choice.sampling_rate:g}"
            )
            rates = zip(self.resampler.columns, self.resampler.rates, strict=True)
            yield from (f"  {name} is sampled at {rate:g}" for name, rate in rates if rate != choice.sampling_rate)
        yield "files:"
        yield from match_trail(c.matched)

    def checks(self) -> Iterator[Message]:
        return checks(self.calibration, self.resampler)

    def corrections(self) -> Iterator[Correction]:
        yield from super().corrections()
        if self.recipe.like_bse and any(
            edit.base_escapement or edit.pre_base_escapement for edit in self.recipe.stock_edits
        ):
            yield RICKER_A

    def stock_views(self, stock: str) -> list[View]:
        c, s = self.calibration, self.calibration.stocks.index(stock)
        spread = self.resampler.intervals(s) if self.recipe.uncertainty.apply else None
        return [*views.by_age(c, s, spread), *views.ricker_curve(c, s)]

    def views(self) -> list[View]:
        c = self.calibration
        c.bse  # noqa: B018 (a stock table that is half filled in is an error here, not at writing)
        spreads = [self.resampler.intervals(s) for s in range(len(c.stocks))] if self.recipe.uncertainty.apply else []
        inputs = [
            views.stock_table(c),
            views.parameter_table(c),
            c.settings.flag_table(c.fish.catch),
            match_table(c.matched),
        ]
        return [*views.overview(c), *views.rate_tables(c, spreads), *self.report_tables(), *inputs]

    def report_tables(self) -> list[Table]:
        return [views.production_table(self.calibration), *tables_in(views.ledger(self.calibration))]

    def parts(self) -> list[Part]:
        c = self.calibration
        return [Part("mdl", c.builders[file.path], file.path) for file in c.files if file.path in c.builders]

    def files(self) -> dict[str, bytes]:
        c = self.calibration
        bse = {f"{self.name}.BSE": bse_bytes(c.bse)} if c.bse else {}
        return {f"{self.name}.STK": stk_bytes(c.stk)} | bse | self.workbook()

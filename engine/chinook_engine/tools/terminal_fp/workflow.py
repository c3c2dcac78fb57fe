"""Terminal FP adjustment: scale an FPA so that the model lands the observed terminal catch."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from chinook_engine.data.fisheries import MODEL_NAMES
from chinook_engine.data.stocks import standard_code
from chinook_engine.formats.fpa import fpa_bytes, read_fpa
from chinook_engine.formats.stk import read_stk
from chinook_engine.methods.policy import matching_catch
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.workflow import Workflow
from chinook_engine.tools.policy.front import Scalars, overfishing
from chinook_engine.tools.terminal_fp.recipe import TerminalCatch, TerminalRecipe
from chinook_engine.values.calibration import Stk
from chinook_engine.values.errors import InputError, chosen, counted, listing
from chinook_engine.values.fisheries import name_key
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.policy import Fpa
from chinook_engine.values.views import Table, View, bars


class TerminalWorkflow(Workflow[TerminalRecipe]):
    recipe_type = TerminalRecipe

    @cached_property
    def original(self) -> Fpa:
        return self.job.read(chosen(self.recipe.fpa, "the FPA file of the first calibration", "fpa"), read_fpa)

    @cached_property
    def stk(self) -> Stk | None:
        stk = self.job.read(self.recipe.stk, read_stk) if self.recipe.stk else None
        if stk and (last := max(self.original.blocks)) > len(stk.stocks):
            raise InputError(
                f"The FPA file has a block for stock {last}, but this STK ends at stock {len(stk.stocks)}. "
                "Choose the STK that the FPA file was made for.",
                self.recipe.stk,
            )
        return stk

    @cached_property
    def stocks(self) -> list[str]:
        return list(map(standard_code, self.stk.stocks)) if self.stk else []

    @cached_property
    def rows(self) -> dict[tuple[int, int], TerminalCatch]:
        """This fishery's rows, by block and year."""
        fpa, source = self.original, chosen(self.recipe.catches, "a table of observed and modelled catch", "catches")
        ours = ("", str(fpa.fishery), *MODEL_NAMES[fpa.fishery - 1 : fpa.fishery])
        rows: dict[tuple[int, int], TerminalCatch] = {}
        for row, place in self.job.records(source, TerminalCatch):
            fishery, code = name_key(row.fishery or ""), standard_code(row.stock)
            if fishery not in ours and not fishery.isdecimal() and fishery not in MODEL_NAMES:
                raise InputError(f"{row.fishery} is not a model fishery. Give its name or number.", source, place)
            if fishery not in ours and fishery.lstrip("0") != str(fpa.fishery):
                continue
            block = self.stocks.index(code) + 1 if code in self.stocks else int(code[:9]) if code.isdecimal() else 0
            if not 0 < block <= (len(self.stocks) or block):
                raise InputError(
                    f"Stock {row.stock} is unknown. Give its position, or choose the STK that lists it.", source, place
                )
            if row.year not in fpa.years:
                raise InputError(f"The FPA file has no year {row.year}. Remove the row.", source, place)
            if rows.setdefault((block, row.year), row) is not row:
                raise InputError(f"Stock {row.stock} in {row.year} appears twice. Remove one.", source, place)
        if not rows:
            raise InputError(
                f"No row is for fishery {fpa.fishery}, which the FPA file is. Check the fishery column.", source
            )
        return rows

    @cached_property
    def scalars(self) -> Scalars:
        """A stock with no block of its own starts from block 0."""
        fpa = self.original
        blocks = {n: fpa.blocks.get(n, fpa.blocks[0]).copy() for n in {*fpa.blocks, *(block for block, _ in self.rows)}}
        for (block, when), row in self.rows.items():
            if row.modelled:
                column = when - fpa.years[0]
                blocks[block][:, column] = matching_catch(blocks[block][:, column], row.observed, row.modelled)
        return Scalars(replace(fpa, blocks=blocks), self.stocks)

    def trail(self) -> Iterator[str]:
        yield f"FPA file: {file_name(self.recipe.fpa)}, fishery {self.original.fishery}"
        yield f"STK file: {file_name(self.recipe.stk, 'none')}"
        yield f"catch table: {file_name(self.recipe.catches)}, {counted(len(self.rows), 'row')} for this fishery"
        yield f"decimals: {self.recipe.decimals or 'all'}"

    def _lands_nothing(self, block: int, year: int) -> bool:
        """Whether the first calibration's scalars and rates leave the stock uncaught in that year."""
        fpa = self.original
        rates = fpa.blocks.get(block, fpa.blocks[0])[:, year - fpa.years[0]]
        if self.stk and fpa.fishery <= self.stk.rates.shape[-1]:
            rates = rates * self.stk.rates[block - 1, :, fpa.fishery - 1]
        return not rates.any()

    def checks(self) -> Iterator[Message]:
        if stuck := [f"{row.stock} in {row.year}" for row in self.rows.values() if row.observed and not row.modelled]:
            yield warning(
                f"NOT CORRECTED: the modelled catch is 0 for {listing(stuck, 50)}, and no scalar can raise it. "
                "Those values are unchanged.",
                "catches",
            )
        if odd := [
            f"{row.stock} in {row.year}" for at, row in self.rows.items() if row.modelled and self._lands_nothing(*at)
        ]:
            yield warning(
                f"NOT CORRECTED: the table has a modelled catch for {listing(odd, 50)}, but the scalars or base rates "
                "are 0 there. Is it of this fishery and calibration?",
                "catches",
            )
        if self.stk:
            yield from overfishing(self.scalars.fpa, self.stk, "catches")
        elif any(row.observed > row.modelled > 0 for row in self.rows.values()):
            yield warning("Some scalars rise. Choose the STK file, to check that no exploitation rate passes 1.", "stk")
        if others := len(self.job.records(self.recipe.catches, TerminalCatch).rows) - len(self.rows):
            yield note(
                f"Not used, because the fishery is another: {counted(others, 'row')} of the catch table.",
                "catches",
            )

    def report_tables(self) -> list[Table]:
        rows = (
            (r.stock, r.year, r.observed, r.modelled, r.observed / r.modelled if r.modelled else None)
            for r in self.rows.values()
        )
        return [Table.of("Adjustments", ["Stock", "Year", "Observed catch", "Modelled catch", "Factor"], rows)]

    def views(self) -> list[View]:
        rows = self.rows.values()
        catch = {"Observed": np.array([r.observed for r in rows]), "Modelled": np.array([r.modelled for r in rows])}
        chart = bars("Terminal catch", "", "Landed catch (fish)", [f"{r.stock} {r.year}" for r in rows], catch)
        return [chart, *self.report_tables(), *self.scalars.views()]

    def files(self) -> dict[str, bytes]:
        return {f"{self.name}.fpa": fpa_bytes(self.scalars.fpa, self.recipe.decimals)} | self.workbook()

"""SPFI to FP on its own, from an SPFI file."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import ClassVar

import numpy as np

from chinook_engine.formats.fpa import fpa_bytes
from chinook_engine.formats.spfi import read_spfi
from chinook_engine.formats.stk import read_stk
from chinook_engine.loading.mdl_sets import MdlFile, match_trail
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.checks import unused
from chinook_engine.running.workflow import Workflow
from chinook_engine.tools.policy.base_period import BasePeriod, averages_one, base_period
from chinook_engine.tools.policy.checks import fishery_checks
from chinook_engine.tools.policy.fisheries import columns_of, fishery_trail, model_fishery
from chinook_engine.tools.policy.fpa_checks import fpa_checks
from chinook_engine.tools.policy.recipe import FisheryChoice, FpaChoice
from chinook_engine.tools.policy.scalars import Scalars, fpa_trail
from chinook_engine.tools.policy.spfi_route import from_spfi, mdl_files_of
from chinook_engine.tools.policy.views import spfi_chart
from chinook_engine.values.arrays import BASE_YEARS
from chinook_engine.values.calibration import Stk
from chinook_engine.values.errors import chosen, counted
from chinook_engine.values.fields import year
from chinook_engine.values.messages import Message, note, warning
from chinook_engine.values.policy import SpfiTable
from chinook_engine.values.views import View
from chinook_engine.values.years import format_years


@dataclass(frozen=True)
class FpRecipe:
    tool: ClassVar[str] = "fp"

    name: str = ""
    spfi: Path | None = None
    base_years: tuple[int, ...] | None = year(None)
    """None takes them from the SPFI file."""
    fishery: FisheryChoice = FisheryChoice()
    fpa: FpaChoice = FpaChoice()


class FpWorkflow(Workflow[FpRecipe]):
    recipe_type = FpRecipe

    @property
    def name(self) -> str:
        return self.recipe.name or f"{self.recipe.fishery.preset}_fp"

    @cached_property
    def stk(self) -> Stk:
        return self.job.read(chosen(self.recipe.fpa.stk, "the STK file", "fpa.stk"), read_stk)

    @cached_property
    def mdl_files(self) -> list[MdlFile]:
        return mdl_files_of(self.stk, self.recipe.fpa, self.job)

    @cached_property
    def spfi(self) -> SpfiTable:
        return self.job.read(chosen(self.recipe.spfi, "the SPFI file", "spfi"), read_spfi)

    @cached_property
    def own_base(self) -> BasePeriod | None:
        return base_period(self.spfi)

    @property
    def base_years(self) -> tuple[int, ...]:
        if self.recipe.base_years is not None:
            return self.recipe.base_years
        return self.own_base.years if self.own_base else BASE_YEARS

    @cached_property
    def scalars(self) -> Scalars:
        recipe, columns = self.recipe, columns_of(self.recipe.fishery)
        spfi, stk, mdl_files = self.spfi, self.stk, self.mdl_files
        return from_spfi(
            spfi, columns, model_fishery(recipe.fishery, columns), stk, mdl_files, recipe.fpa, self.base_years
        )

    def trail(self) -> Iterator[str]:
        yield f"SPFI file: {file_name(self.recipe.spfi, 'none')}"
        yield from fishery_trail(self.recipe.fishery)
        is_own = self.recipe.base_years is None and self.own_base
        yield f"base period: {format_years(self.base_years)}" + (", from the SPFI file" if is_own else "")
        yield from fpa_trail(self.recipe.fpa)
        yield f"{counted(len(self.scalars.fpa.blocks) - 1, 'stock block')}, from these MDL files:"
        yield from match_trail(self.mdl_files)

    def _base_checks(self) -> Iterator[Message]:
        years, own, file = format_years(self.base_years), self.own_base, file_name(self.recipe.spfi)
        if not self.recipe.fpa.base_years_are_one:
            yield from unused(self.recipe, "no year is set to 1", {"base_years": "the base period"}, minor=True)
        elif own and set(own.years) != set(self.base_years):
            yield warning(
                f"The scalars of {years or 'no year'} are set to 1, but {file} has the base period "
                f"{format_years(own.years)}: {own.evidence}. Leave the base period out, to use the file's.",
                "base_years",
            )
        elif lacking := set(self.base_years) - set(self.spfi.years.tolist()):
            yield warning(
                f"The base period is {years}, but {file} has no {format_years(lacking)}. "
                "Give its base period (--base-years).",
                "base_years",
            )
        elif self.base_years and not averages_one(self.spfi, self.base_years):
            mean = self.spfi.index[np.isin(self.spfi.years, self.base_years)].mean()
            yield warning(
                f"The scalars of {years} are set to 1, but {file} averages {mean:.6g} over those years, not 1. "
                "Give its base period (--base-years), or check the file.",
                "base_years",
            )
        elif own and self.recipe.base_years is None and own.years != BASE_YEARS:
            yield note(f"The base period is {years}, taken from {file}: {own.evidence}.", "base_years")

    def checks(self) -> Iterator[Message]:
        yield from fishery_checks(self.recipe)
        yield from self._base_checks()
        yield from fpa_checks(self.recipe, self.scalars, self.job)

    def views(self) -> list[View]:
        return [spfi_chart(self.spfi), *self.scalars.views()]

    def files(self) -> dict[str, bytes]:
        return {f"{self.name}.fpa": fpa_bytes(self.scalars.fpa, self.recipe.fpa.decimals)} | self.workbook()

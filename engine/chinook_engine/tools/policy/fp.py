"""SPFI to FP on its own, from an SPFI file."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import ClassVar

from chinook_engine.formats.fpa import fpa_bytes
from chinook_engine.formats.spfi import read_spfi
from chinook_engine.formats.stk import read_stk
from chinook_engine.loading.mdl_sets import MdlFile, match_trail
from chinook_engine.running.breadcrumb import file_name
from chinook_engine.running.workflow import Workflow
from chinook_engine.tools.policy.fisheries import columns_of, fishery_trail, model_fishery
from chinook_engine.tools.policy.recipe import FisheryChoice, FpaChoice
from chinook_engine.tools.policy.scalars import Scalars, fpa_trail, from_spfi, mdl_files_of, mdl_folder
from chinook_engine.values.arrays import BASE_YEARS
from chinook_engine.values.calibration import Stk
from chinook_engine.values.errors import chosen
from chinook_engine.values.fields import year
from chinook_engine.values.messages import Message
from chinook_engine.values.views import View
from chinook_engine.values.years import format_years


@dataclass(frozen=True)
class FpRecipe:
    tool: ClassVar[str] = "fp"

    name: str = ""
    spfi: Path | None = None
    base_years: tuple[int, ...] = year(BASE_YEARS)
    fishery: FisheryChoice = FisheryChoice()
    fpa: FpaChoice = FpaChoice()


class FpWorkflow(Workflow[FpRecipe]):
    recipe_type = FpRecipe

    @property
    def name(self) -> str:
        return self.recipe.name or f"{self.recipe.fishery.preset}_fp"

    @cached_property
    def stk(self) -> Stk:
        return self.job.read(chosen(self.recipe.fpa.stk, "the STK file"), read_stk)

    @cached_property
    def mdl_files(self) -> list[MdlFile]:
        return mdl_files_of(self.stk, self.recipe.fpa, self.job)

    @cached_property
    def scalars(self) -> Scalars:
        recipe, columns = self.recipe, columns_of(self.recipe.fishery)
        spfi = self.job.read(chosen(recipe.spfi, "the SPFI file"), read_spfi)
        stk, mdl_files = self.stk, self.mdl_files
        return from_spfi(
            spfi, columns, model_fishery(recipe.fishery, columns), stk, mdl_files, recipe.fpa, recipe.base_years
        )

    def trail(self) -> Iterator[str]:
        yield f"SPFI file: {file_name(self.recipe.spfi)}"
        yield from fishery_trail(self.recipe.fishery)
        yield f"base period: {format_years(self.recipe.base_years)}"
        yield from fpa_trail(self.recipe.fpa)
        yield f"{len(self.scalars.fpa.blocks) - 1} stock blocks, from these MDL files:"
        yield from match_trail(self.mdl_files)

    def checks(self) -> Iterator[Message]:
        yield from mdl_folder(self.recipe.fpa).checks()
        yield from self.scalars.messages

    def views(self) -> list[View]:
        return self.scalars.views()

    def files(self) -> dict[str, bytes]:
        return {f"{self.name}.fpa": fpa_bytes(self.scalars.fpa, self.recipe.fpa.decimals)} | self.workbook()

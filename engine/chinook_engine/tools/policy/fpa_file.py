"""The FPA file of an index, by the route that its recipe asks for."""

from collections.abc import Iterator

from chinook_engine.formats.fpa import fpa_bytes
from chinook_engine.formats.spfi import read_spfi, spfi_bytes
from chinook_engine.formats.stk import read_stk
from chinook_engine.formats.text import Document
from chinook_engine.running.checks import stage
from chinook_engine.tools.policy import rom_route, spfi_route
from chinook_engine.tools.policy.fisheries import model_fishery
from chinook_engine.tools.policy.fpa_checks import fpa_checks
from chinook_engine.tools.policy.index import Index
from chinook_engine.tools.policy.scalars import Scalars, fpa_trail
from chinook_engine.values.errors import chosen
from chinook_engine.values.messages import Message, warning


class FpaFile:
    def __init__(self, index: Index) -> None:
        self.index, self.recipe, self.job = index, index.recipe, index.job

    @stage("route")
    def scalars(self) -> Scalars:
        recipe, index = self.recipe, self.index
        fishery = model_fishery(recipe.fishery, index.columns)
        if recipe.route == "rom":
            return rom_route.from_rom(index, fishery)
        # Through the file's six decimals, so that this FPA equals one made later from the SPFI file.
        written = spfi_bytes(index.spfi_table(chosen(index.spfi, "a catch file, which the SPFI needs", "catch")))
        stk = self.job.read(path := chosen(recipe.fpa.stk, "the STK file", "fpa.stk"), read_stk)
        files = spfi_route.mdl_files_of(stk, recipe.fpa, self.job)
        return spfi_route.from_spfi(
            read_spfi(Document(path, written)), index.columns, fishery, stk, files, recipe.fpa, recipe.base_years
        )

    def trail(self) -> Iterator[str]:
        yield f"FPA file: from the {self.recipe.route.upper()}"
        yield from fpa_trail(self.recipe.fpa)

    def checks(self) -> Iterator[Message]:
        if self.recipe.route == "rom" and self.recipe.fishery.preset == "seak":
            yield warning(
                "The FPA file is made from the ROM, but the CTC makes this fishery's from the SPFI. "
                f"To do the same, {'' if self.recipe.catch else 'give a catch file and '}choose that route.",
                "route",
            )
        yield from fpa_checks(self.recipe, self.scalars, self.job, from_rom=self.recipe.route == "rom")

    def written(self) -> bytes:
        return fpa_bytes(self.scalars.fpa, self.recipe.fpa.decimals)

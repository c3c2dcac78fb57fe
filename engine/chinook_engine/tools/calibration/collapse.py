"""Collapse and sport adjustment on their own, for a batch of MDL files."""

from collections.abc import Iterator
from dataclasses import replace

from chinook_engine.formats.mdl import mdl_bytes
from chinook_engine.loading.mdl_sets import MdlFile, load_files, match_checks, match_files
from chinook_engine.running.checks import stage
from chinook_engine.running.workflow import Workflow
from chinook_engine.tools.calibration.recipe import CollapseRecipe
from chinook_engine.tools.calibration.sport_check import sport_checks
from chinook_engine.tools.calibration.strata import Reshaping, ledger_views, sport_trail
from chinook_engine.values.errors import InputError, NotChosen, chosen, listing
from chinook_engine.values.messages import Message, warning
from chinook_engine.values.views import Table, View, tables_in


class CollapseWorkflow(Workflow[CollapseRecipe]):
    recipe_type = CollapseRecipe

    @stage("files")
    def batch(self) -> list[tuple[MdlFile, Reshaping]]:
        recipe = self.recipe
        files = match_files(load_files(chosen(recipe.files, "the MDL files"), self.job))
        if not (recipe.collapse or recipe.sport.apply):
            raise NotChosen("Choose the collapse, the sport adjustment or both.")
        return [(file, Reshaping(file.mdl.fisheries, recipe.sport, collapse=recipe.collapse)) for file in files]

    def _new_name(self, file: MdlFile) -> str:
        stem = file.path.stem.strip()
        is_adjusted = self.recipe.sport.apply and not self.recipe.sport.spares(file.stock)
        return f"{stem} - adj.MDL" if is_adjusted and not stem.lower().endswith("adj") else f"{stem}.MDL"

    def trail(self) -> Iterator[str]:
        yield from (
            f"{file.path.name}: {len(file.mdl.fisheries)} to {len(shape.fisheries)} fisheries"
            for file, shape in self.batch
        )
        yield f"collapse: {'troll strata added up' if self.recipe.collapse else 'none'}"
        yield from sport_trail(self.recipe.sport)

    def checks(self) -> Iterator[Message]:
        files = [file for file, _ in self.batch]
        yield from match_checks(files)
        whole = [file.path.name for file, shape in self.batch if len(shape.fisheries) == len(file.mdl.fisheries)]
        if whole and self.recipe.collapse:
            yield warning(f"There are no troll strata to collapse in {listing(whole)}.", "files")
        yield from sport_checks(self.recipe, files)

    def views(self) -> list[View]:
        return ledger_views([shape.ledger_row(file.stock, file.mdl.counts) for file, shape in self.batch])

    def report_tables(self) -> list[Table]:
        return tables_in(self.views())

    def files(self) -> dict[str, bytes]:
        files = {}
        for file, shape in self.batch:
            if self._new_name(file) in files:
                raise InputError(
                    f"Two files would be written as {self._new_name(file)}. Rename or leave out one.", file.path
                )
            files[self._new_name(file)] = mdl_bytes(
                replace(file.mdl, fisheries=shape.fisheries, counts=shape(file.mdl.counts, file.stock))
            )
        return files

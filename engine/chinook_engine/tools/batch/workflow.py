"""Run several recipes in one action, such as every fishery's driver."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import ClassVar

from chinook_engine.running.recipes import naming, part_workflow
from chinook_engine.running.registry import title_of
from chinook_engine.running.workflow import Part, Workflow
from chinook_engine.values.errors import InputError, chosen
from chinook_engine.values.messages import texts
from chinook_engine.values.views import Table, View


@dataclass(frozen=True)
class BatchRecipe:
    tool: ClassVar[str] = "batch"

    recipes: tuple[Path, ...] = ()


class BatchWorkflow(Workflow[BatchRecipe]):
    recipe_type = BatchRecipe

    @cached_property
    def _parts(self) -> list[Part]:
        parts = []
        for path in chosen(self.recipe.recipes, "the recipes to run"):
            if isinstance(workflow := part_workflow(path, self.job), BatchWorkflow):
                raise InputError("A batch cannot hold another batch. List its recipes instead.", path)
            parts.append(Part(path.stem.removesuffix(".recipe"), workflow, path))
        return parts

    def parts(self) -> list[Part]:
        return self._parts

    def trail(self) -> Iterator[str]:
        return (
            f"{part.recipe_file.name}: {title_of(part.workflow.recipe)}, into the folder {part.subfolder}"
            for part in self._parts
        )

    def views(self) -> list[View]:
        rows = []
        for done, part in enumerate(self._parts):
            self.job.progress(done, len(self._parts), f"Checking {part.recipe_file.name}")
            with naming(part.recipe_file):
                part.workflow.views()
                rows.append(
                    (
                        part.recipe_file.name,
                        title_of(part.workflow.recipe),
                        part.subfolder,
                        " ".join(texts(part.workflow.messages(), "warning")),
                    )
                )
        return [Table.of("Recipes", ["Recipe", "Tool", "Folder", "Warnings"], rows)]

    def files(self) -> dict[str, bytes]:
        return {}

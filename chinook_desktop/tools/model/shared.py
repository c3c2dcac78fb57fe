"""What the model's pages have in common: a choice of stock or fishery, and an editor for an input."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from chinook_desktop.wizard.editors import Choices, Overrides
from chinook_desktop.wizard.form import Form
from chinook_desktop.wizard.step import Focus, Step
from chinook_engine.tools.model.model import Model
from chinook_engine.tools.model.recipe import ModelRecipe
from chinook_engine.tools.model.workflow import ModelWorkflow
from chinook_engine.values.model_rows import ALL
from chinook_engine.values.views import View

ModelForm: TypeAlias = Form[ModelRecipe]
ModelStep: TypeAlias = Step[ModelRecipe, ModelWorkflow]
Draw: TypeAlias = Callable[[Model, int], Sequence[View]]


def by_stock(draw: Draw, section: str = "stocks") -> Focus[ModelWorkflow]:
    """In the order of the section's table, which lists first the stocks that have something in it."""
    return Focus(
        "Stock",
        lambda w: list(dict.fromkeys(w.model.inputs.table(section).column("Stock"))),
        lambda w, name: draw(w.model, w.model.base.stocks.find(name)),
    )


def by_fishery(draw: Draw, section: str = "fisheries") -> Focus[ModelWorkflow]:
    """Those that catch any stock, in the order of the section's table."""

    def options(workflow: ModelWorkflow) -> list[str]:
        model = workflow.model
        return [f for f in dict.fromkeys(model.inputs.table(section).column("Fishery")) if f in model.base.fished]

    return Focus("Fishery", options, lambda w, name: draw(w.model, w.model.base.fisheries.find(name)))


def names(workflow: ModelWorkflow) -> Choices:
    base = workflow.model.base
    return {"Stock": (ALL, *base.stocks.labels), "Fishery": base.fisheries.labels, "Counted with": base.stocks.labels}


def editor(title: str, section: str, *keys: str) -> Overrides[ModelRecipe, ModelWorkflow]:
    return Overrides(title, f"{section}.edits", keys, lambda w: w.model.inputs.table(section))

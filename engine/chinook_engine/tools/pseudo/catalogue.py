"""The methods, under the memo's names. This imports no numpy, so that the command line can list them."""

from typing import Literal, NamedTuple

Method = Literal[
    "fishery.broodYr",
    "fishery.runYr",
    "stock.broodYr",
    "stock.runYr",
    "lm.rate.age3",
    "lm.rate",
    "glmm.rate.age3",
    "glmm.rate",
    "glmm.rate2.age3",
    "glmm.rate2",
    "glmm.rate2pt",
]

FOR_FISHERIES: Method = "glmm.rate2.age3"
FOR_ESCAPEMENT: Method = "stock.broodYr"
"""The CTC's choices."""

WORDS: dict[Method, str] = {
    "fishery.broodYr": "ratio in that fishery (or escapement) alone, by brood",
    "fishery.runYr": "ratio in that fishery (or escapement) alone, by run year",
    "stock.broodYr": "ratio over all fisheries and escapement, by brood",
    "stock.runYr": "ratio over all fisheries and escapement, by run year",
    "lm.rate.age3": "regression on the next age; stock and fishery fixed",
    "lm.rate": "regression on the older brood's two ages; stock and fishery fixed",
    "glmm.rate.age3": "regression on the next age; stock fixed, fishery random",
    "glmm.rate": "regression on the older brood's two ages; stock fixed, fishery random",
    "glmm.rate2.age3": "regression on the next age; stock and fishery random",
    "glmm.rate2": "regression on the older brood's two ages; stock and fishery random",
    "glmm.rate2pt": "regression of glmm.rate2, with a random intercept for terminal fisheries",
}

SAME_IN_ESCAPEMENT: dict[Method, Method] = {
    "glmm.rate.age3": "lm.rate.age3",
    "glmm.rate": "lm.rate",
    "glmm.rate2pt": "glmm.rate2",
}
"""The escapement model has no fishery term, which leaves these the same as another."""


class Regression(NamedTuple):
    random: tuple[str, ...]
    both_ages: bool


def regression_of(method: Method) -> Regression | None:
    """None for a ratio method."""
    random = {
        "lm.rate": (),
        "glmm.rate": ("fishery",),
        "glmm.rate2": ("stock", "fishery"),
        "glmm.rate2pt": ("stock", "fishery", "terminal"),
    }.get(method.removesuffix(".age3"))
    return None if random is None else Regression(random, not method.endswith(".age3"))

"""One tool's results as the next one's inputs."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from chinook_engine.formats.hrj import hrj_name
from chinook_engine.formats.text import files_in, is_file, is_folder
from chinook_engine.running.registry import workflow_for
from chinook_engine.values.belongings import made_for
from chinook_engine.values.fields import is_given, value_at, with_value
from chinook_engine.values.recipe import R, Recipe
from chinook_engine.values.sources import TableSource


@dataclass(frozen=True)
class Source:
    """A recipe's results, whether or not they have been written yet."""

    recipe: Recipe
    folder: Path

    def file(self, ending: str) -> Path:
        return self.folder / (workflow_for(self.recipe).name + ending)

    @property
    def subject(self) -> tuple[object, ...]:
        """What the results are of. Later ones of the same subject take their place."""
        stocks = value_at(self.recipe, "codes.stocks") if self.recipe.tool == "recoveries" else ()
        return self.recipe.tool, made_for(self.recipe), stocks


def with_latest(source: Source, earlier: Iterable[Source]) -> list[Source]:
    """The latest first, without those that it has replaced or written over."""
    kept = (each for each in earlier if each.subject != source.subject and each.file(".OUT") != source.file(".OUT"))
    return [source, *kept]


def _to_calibration(mdl: Source) -> dict[str, object]:
    return {"folder": mdl.folder}


def _to_fpa(calibration: Source) -> dict[str, object]:
    recipe = calibration.recipe
    rebuilt = calibration.folder / "mdl" if value_at(recipe, "mdl_recipes") else None
    return {"fpa.stk": calibration.file(".STK"), "fpa.mdl": value_at(recipe, "folder") or rebuilt}


def _to_model(policy: Source) -> dict[str, object]:
    """A Fishery Policy recipe with no route gives only indices."""
    return {"policy.fpa": (policy.file(".fpa"),)} if getattr(policy.recipe, "route", "") != "none" else {}


def _base_period(calibration: Source) -> dict[str, object]:
    """A calibration with no stock table writes no BSE file."""
    stk, bse = calibration.file(".STK"), calibration.file(".BSE")
    return {"stk": stk, "bse": bse if is_file(bse) or not is_file(stk) else None}


def _hrj_folder(era: Source) -> dict[str, object]:
    return {"hrj.folder": era.folder}


def _with_real_recoveries(pseudo: Source) -> dict[str, object]:
    """The made-up tag code, and the recoveries that it was made from."""
    recipe, made_up = pseudo.recipe, TableSource(pseudo.file(".csv"))
    if value_at(recipe, "source") == "hrj":
        return {"hrj": value_at(recipe, "hrj"), "tags.tables": (made_up,)}
    return {"tags.tables": (*value_at(recipe, "tables"), made_up)}


def _imported(imported: Source) -> TableSource:
    return TableSource(imported.folder / "recoveries.csv")


def _first_stock(era: Source) -> dict[str, object]:
    """An MDL is of one stock, and the analysis may be of many."""
    files = files_in(era.folder, "HRJ") if is_folder(era.folder) else []
    found = ((name[0], path) for path in files if (name := hrj_name(path)) and name[1] == "B")
    stock, path = next(found, (None, None))
    return {"source.kind": "hrj", "source.hrj": path, "stock": stock}


HANDOVERS: dict[tuple[str, str], Callable[[Source], dict[str, object]]] = {
    ("recoveries", "hrj"): lambda imported: {"tags.tables": (_imported(imported),)},
    ("recoveries", "mdl"): lambda imported: {"source.kind": "table", "source.table": _imported(imported)},
    ("pseudo", "hrj"): _with_real_recoveries,
    ("hrj", "mdl"): _first_stock,
    **{("hrj", tool): _hrj_folder for tool in ("policy", "era", "wg4", "sace", "regulations", "hrj-export")},
    ("regulations", "hrj"): lambda fit: {"regulations.table": TableSource(fit.file(".csv"))},
    ("regulations", "mdl"): lambda fit: {"regulations.table": TableSource(fit.file(".csv"))},
    ("regulations", "wg4"): lambda fit: {"regulations": TableSource(fit.file(".csv"))},
    ("wg4", "mdl"): lambda wg4: {"out_of_base.wg4": TableSource(wg4.file(".csv"))},
    ("mdl", "calibration"): _to_calibration,
    ("collapse", "calibration"): _to_calibration,
    ("calibration", "policy"): _to_fpa,
    ("calibration", "fp"): _to_fpa,
    ("calibration", "terminal-fp"): lambda calibration: {"stk": calibration.file(".STK")},
    ("calibration", "model"): _base_period,
    ("policy", "model"): _to_model,
    ("fp", "model"): _to_model,
    ("sace", "model"): lambda sace: {"maturation.table": TableSource(sace.file("_maturation.csv"))},
}
"""From one tool to another: the settings that the first one's results fill in. The usual next step comes first."""


SHARED_AS = {"wg4": "wg4", "regulations": "regulations"}
"""The tools whose table can be a project's shared input, and which one."""
MOST_NEXT = 3


def next_tools(tool: str) -> list[str]:
    """The ones to offer. SPFI to FP is a variant of Fishery Policy, which stands for it."""
    return [second for first, second in HANDOVERS if first == tool and second != "fp"][:MOST_NEXT]


def handed_over(recipe: R, sources: Iterable[Source]) -> R:
    """With the results filled in, where the recipe has nothing yet. A list takes one from each source."""
    for source in sources:
        if hand_over := HANDOVERS.get((source.recipe.tool, recipe.tool)):
            for setting, value in hand_over(source).items():
                if isinstance(now := value_at(recipe, setting), tuple) and isinstance(value, tuple):
                    recipe = with_value(recipe, setting, tuple(dict.fromkeys(now + value)))
                elif value is not None and not is_given(recipe, setting):
                    recipe = with_value(recipe, setting, value)
    return recipe

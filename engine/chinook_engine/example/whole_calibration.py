"""The example as a project: six stocks through the chain of tools, each taking the results of the one before."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from chinook_engine.example.model_inputs import model_recipe
from chinook_engine.formats.recipe import recipe_text
from chinook_engine.running.recipes import text_in_project
from chinook_engine.tools.calibration.recipe import CalibrationRecipe
from chinook_engine.tools.era.recipe import EraRegulations, HrjRecipe, Tags
from chinook_engine.tools.mdl.recipe import MdlRecipe
from chinook_engine.tools.model.recipe import Maturation, Policy
from chinook_engine.tools.policy.recipe import FpaChoice, PolicyRecipe, Selection
from chinook_engine.tools.project.opened import usual_results
from chinook_engine.tools.sace.recipe import Filling, Projection, SaceRecipe
from chinook_engine.values.project import PROJECT_FILE, Listed, Project, Shared
from chinook_engine.values.recipe import Recipe
from chinook_engine.values.sources import HrjSource, TableSource


def shared_inputs(folder: Path) -> Shared:
    return Shared(hrj=folder / "hrj", wg4=TableSource(folder / "tables/wg4.xlsx"))


def project_recipes(folder: Path, singles: Iterable[Recipe]) -> dict[str, Recipe]:
    """By file name. The stocks are those of the single recipes: the first, where a stock has several."""
    singles = list(singles)
    stocks = {recipe.stock: recipe for recipe in reversed(singles) if isinstance(recipe, MdlRecipe)}
    by_tool = {recipe.tool: recipe for recipe in singles}
    mdl, calibration = folder / "results/mdl", folder / "results/base-calibration"
    return {
        "recipes/rmis.toml": by_tool["recoveries"],
        "recipes/untagged-brood.toml": by_tool["pseudo"],
        "recipes/era.toml": HrjRecipe(
            stocks=("ALD", "BIR"),
            method="brood",
            releases=TableSource(folder / "tables/releases.xlsx"),
            hrj=HrjSource(folder / "hrj"),
            tags=Tags((TableSource(folder / "results/untagged-brood/pseudo-recoveries.csv"),)),
            regulations=EraRegulations("constant"),
        ),
        **{f"stocks/{code}.toml": stocks[code] for code in sorted(stocks)},
        "recipes/base-calibration.toml": CalibrationRecipe(
            folder=mdl, stock_table=TableSource(folder / "tables/stocks.xlsx")
        ),
        "recipes/seak.toml": PolicyRecipe(
            catch=folder / "tables/seak.CAT",
            route="spfi",
            hrj=HrjSource(folder / "hrj"),
            selection=Selection("stf", folder / "tables/seak.STF"),
            fpa=FpaChoice(calibration / "calibration.STK", mdl),
        ),
        "recipes/sace.toml": SaceRecipe(
            runs=TableSource(folder / "tables/runs.FCS"),
            hrj=HrjSource(folder / "hrj"),
            filling=Filling(gaps="regression"),
            projection=Projection("mean 3"),
        ),
        "recipes/model.toml": replace(
            model_recipe(folder, calibration / "calibration.STK"),
            policy=Policy(fpa=(folder / "results/seak/seak.fpa",)),
            maturation=Maturation(table=TableSource(folder / "results/sace/sace_maturation.csv"), recent_years=5),
        ),
    }


def project_files(folder: Path, singles: Iterable[Recipe]) -> Iterator[tuple[str, bytes]]:
    shared, recipes = shared_inputs(folder), project_recipes(folder, singles)
    for name, recipe in recipes.items():
        yield (
            name,
            f"# Simulated example.\n{text_in_project(recipe, folder / name, folder / PROJECT_FILE, shared)}".encode(),
        )
    listed = tuple(
        Listed(folder / name, usual_results(folder, folder / name, recipe)) for name, recipe in recipes.items()
    )
    yield (
        PROJECT_FILE,
        f"# Simulated example.\n{recipe_text(Project('Simulated example', shared, listed), folder)}".encode(),
    )

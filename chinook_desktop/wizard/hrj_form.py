"""The controls of every tool that reads a folder of HRJ files."""

from chinook_desktop.wizard.form import Form
from chinook_engine.values.fisheries import FisheryName
from chinook_engine.values.hrj import UNITS
from chinook_engine.values.recipe import R


def hrj_folder(form: Form[R], *, needs_names: bool = True) -> None:
    form.folder("Folder of HRJ files", "hrj.folder")
    form.table(
        "Fishery list",
        "hrj.fishery_list",
        FisheryName,
        "Only if the files do not have 79 fisheries",
        lambda _: needs_names,
    )
    kinds = {
        "B1": "B1: incidental mortality by brood",
        "C1": "C1: by calendar year",
        "preferred": "C1, but B1 for incomplete broods",
    }
    form.choice("Files", "hrj.files", kinds)
    form.skipped("hrj.skip")


def unit_and_years(form: Form[R]) -> None:
    form.choice("Unit", "unit", {key: text[0].upper() + text[1:] for key, text in UNITS.items()})
    form.line("Base period", "base_years")
    form.line("Last year", "last_year", "the last with data")

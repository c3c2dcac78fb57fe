"""The controls of every tool that reads a folder of HRJ files."""

from chinook_desktop.wizard.form import Form
from chinook_engine.model.fisheries import FisheryName


def hrj_folder(form: Form) -> None:
    form.folder("Folder of HRJ files", "hrj.folder")
    form.table("Fishery list", "hrj.fishery_list", FisheryName, "Only if the files do not have 79 fisheries")
    kinds = {
        "B1": "B1: incidental mortality by brood",
        "C1": "C1: by calendar year",
        "preferred": "C1, but B1 for incomplete broods",
    }
    form.choice("Files", "hrj.files", kinds)

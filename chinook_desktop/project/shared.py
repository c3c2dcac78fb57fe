"""The controls for a project's name and shared inputs, and saving what they hold when the project closes."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from chinook_desktop.widgets import dialogs
from chinook_desktop.wizard.form import Form
from chinook_engine.data.fisheries import SECOND_MAP
from chinook_engine.formats.text import exists
from chinook_engine.formats.wg4 import IndexRow
from chinook_engine.tools.project.editing import set_shared, with_hrj_files
from chinook_engine.tools.project.opened import OpenProject
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.fields import paths_of
from chinook_engine.values.fisheries import Assignment, FisheryName
from chinook_engine.values.project import Project
from chinook_engine.values.regulations import Regulation


def shared_inputs(form: Form[Project]) -> None:
    form.line("Name of the project", "name")
    hint = "For every tool that reads them, and for stocks built from them"
    form.folder("Folder of HRJ files", "shared.hrj", hint, then=with_hrj_files)
    form.table("Fishery list", "shared.fishery_list", FisheryName, "Only if the HRJ files do not have 79 fisheries")
    form.table(
        "First fishery map", "shared.first_map", Assignment, "For stocks from C-files or tables: the shipped map"
    )
    form.table("Second fishery map", "shared.second_map", Assignment, "The shipped map", template=SECOND_MAP)
    form.table("Regulations", "shared.regulations", Regulation, "The shipped defaults")
    form.table("WG4 table", "shared.wg4", IndexRow, "For stocks with broods to adjust out of base")


def save_on_closing(parent: QWidget, file: Path, kept: Project, edited: Project) -> None:
    """A path that was only half typed should not replace a good one unasked."""
    known = {path for _, path in paths_of(kept.shared)}
    if absent := [path for _, path in paths_of(edited.shared) if path not in known and not exists(path)]:
        question = f"There is no {listing(absent)}. Save it as a shared input all the same?"
        if dialogs.ask(parent, question, "Discard", "Save") != "Save":
            return
    try:
        set_shared(OpenProject(file), edited)
    except InputError as error:
        dialogs.warn(parent, f"The last change to the shared inputs was not saved. {error}")

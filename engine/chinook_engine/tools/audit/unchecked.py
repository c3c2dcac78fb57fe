"""A file that could not be checked, and how to supply what it lacks."""

from chinook_engine.tools.audit.inventory import Item
from chinook_engine.values.findings import Finding

ADD_MDL = "Choose their folder as MDL files on the Files page (--mdl), or copy them into the folder that is audited."


def add_as_inputs(what: str) -> str:
    return f"Give {what} as Other inputs on the Files page (--with), or put a copy in the folder that is audited."


def unchecked(item: Item[object], why: str, advice: str = "") -> Finding:
    title = f"{item.name} was not checked against its inputs"
    return Finding("note", "not-checked", title, why, item.name, advice=advice)

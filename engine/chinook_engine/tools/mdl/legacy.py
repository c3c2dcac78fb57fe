"""Turn a Coshak4 breadcrumb into a recipe, and say what it leaves unknown."""

from pathlib import PureWindowsPath

from chinook_engine.formats.legacy_out import LoggedEdit, read_legacy_out
from chinook_engine.formats.text import Document, locate
from chinook_engine.tools.mdl.recipe import DamLoss, EscapementEdit, MdlRecipe, Source, Weighting
from chinook_engine.values.errors import InputError, listing
from chinook_engine.values.fields import check

_SWITCHES = {
    "yearling": "whether the stock is a yearling",
    "dam_loss": "whether inter-dam loss was applied",
    "within_brood": "whether tag codes were weighted",
    "exclude_escapement": "whether escapement counted in the brood weights",
    "extension": "the C-files' extension",
    "CDS": "the CDS file of tag codes",
}
_TABLES = {"1st CMB": "first fishery map", "2nd CMB": "second fishery map", "PSL": "regulations"}


def _edit(logged: LoggedEdit, last_age: int) -> EscapementEdit:
    """Coshak4 took a maturation rate for the last age too; its result is kept there as a number."""
    if logged.kind == "exploitation":
        return EscapementEdit(logged.brood, logged.age, exploitation_rate=logged.rate)
    if logged.kind == "maturity" and logged.age < last_age:
        return EscapementEdit(logged.brood, logged.age, maturation_rate=logged.rate)
    return EscapementEdit(logged.brood, logged.age, logged.escapement)


def recipe_from_legacy(document: Document) -> tuple[MdlRecipe, list[str]]:
    crumb = read_legacy_out(document)
    options, folder = crumb.options, document.path.resolve().parent

    def is_on(name: str) -> bool:
        return options.get(name, "").lower() == "true"

    source = Source(
        folder=folder,
        cds=locate(folder / PureWindowsPath(options["CDS"]).name) if "CDS" in options else None,
        life_history=("yearling" if is_on("yearling") else "fall") if "yearling" in options else None,
        first_age=int(options["first_age"]) if "first_age" in options else None,
    )
    recipe = MdlRecipe(
        stock=options.get("extension", ""),
        model_stock=options.get("name"),
        source=source,
        dam_loss=DamLoss(is_on("dam_loss")),
        escapement_edits=tuple(_edit(edit, 6 if is_on("yearling") else 5) for edit in crumb.edits),
        weighting=Weighting(within_brood=is_on("within_brood"), exclude_escapement=is_on("exclude_escapement")),
    )
    try:
        check(recipe)
    except InputError as error:
        raise document.error(error.problem) from None
    unknown = ["Where the C-files and the CDS file are. They are looked for beside the OUT file."]
    unknown += [
        f"The breadcrumb does not say {what}." if "whether" in what else f"The breadcrumb does not name {what}."
        for name, what in _SWITCHES.items()
        if name not in options
    ]
    unknown += [
        f"The {what} ({options.get(name, 'not named')}). The shipped default stands in until you load it as a table."
        for name, what in _TABLES.items()
    ]
    if "CCF" in options:
        unknown.append(f"The CCF file ({options['CCF']}), whose layout is not public. Nothing stands in for it.")
    if "WG4" in options:
        unknown.append(f"The WG4 table ({options['WG4']}), and which broods were out of base. None is adjusted yet.")
    if is_on("dam_loss"):
        unknown.append("The dam survival rates.")
    if not crumb.edits and "unedited" not in options:
        unknown.append("Whether, and how, escapement was edited.")
    if crumb.terminal_fisheries:
        unknown.append(
            f"Whether any catch of {listing(crumb.terminal_fisheries)} was moved to escapement. None is moved yet."
        )
    if options.get("shaker_method", "1") != "1" or options.get("pnv", "fishery").lower() != "fishery":
        unknown.append(
            "The run used another shaker method or kind of PNV. Only method 1 with fishery-specific PNV is implemented."
        )
    return recipe, [*unknown, "The MDL layout. Before May 2017 it was whole fish."]

"""What other tools may use of the audit."""

from chinook_engine.tools.audit.grids import KINDS as GRID_KINDS
from chinook_engine.tools.audit.grids import Grid, align, grid_of
from chinook_engine.tools.audit.inventory import READERS, UNREADABLE, Item, holding, nearest, take_inventory
from chinook_engine.tools.audit.naming import mdl_files
from chinook_engine.tools.audit.workflow import AuditRecipe

__all__ = [
    "GRID_KINDS",
    "READERS",
    "UNREADABLE",
    "AuditRecipe",
    "Grid",
    "Item",
    "align",
    "grid_of",
    "holding",
    "mdl_files",
    "nearest",
    "take_inventory",
]

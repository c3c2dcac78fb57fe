"""What other tools may use of the exploitation rate analysis."""

from chinook_engine.tools.era.redo import Redo

__all__ = ["Redo"]

"""What other tools may use of the audit."""

from chinook_engine.tools.audit.workflow import AuditRecipe

__all__ = ["AuditRecipe"]

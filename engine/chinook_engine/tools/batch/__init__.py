"""Several recipes in one action."""

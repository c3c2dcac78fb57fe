"""The MDL Builder (legacy Coshak4)."""

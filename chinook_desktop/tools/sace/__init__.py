"""SACE maturation rates."""

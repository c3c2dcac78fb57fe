"""The audit and the comparison."""

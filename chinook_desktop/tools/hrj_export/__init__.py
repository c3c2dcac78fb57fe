"""HRJ files as tidy tables."""

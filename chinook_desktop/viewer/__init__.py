"""A read-only look at any supported file."""

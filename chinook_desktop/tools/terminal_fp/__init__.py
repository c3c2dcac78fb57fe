"""The terminal FP adjustment."""

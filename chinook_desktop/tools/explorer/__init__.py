"""The exploitation rate explorer."""

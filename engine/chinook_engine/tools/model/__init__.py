"""The Chinook Model: calibration, abundance indices and catch limits."""

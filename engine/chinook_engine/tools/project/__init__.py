"""A project: every recipe of a calibration, their states, and rebuilding those that are out of date."""

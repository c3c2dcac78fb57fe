"""Base Calibration (legacy CalibQB6) and Collapse 56 to 48."""

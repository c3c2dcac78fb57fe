"""The eight-item assessment of a new calibration against an old one."""

"""Fishery Policy (legacy HRJ to FP): harvest rate indices, FPA files and WG4 tables."""

"""Fishery Policy (legacy HRJ to FP): harvest rate indices and FPA files."""

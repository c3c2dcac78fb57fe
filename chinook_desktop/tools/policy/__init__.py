"""Fishery Policy (legacy HRJ to FP), and SPFI to FP on its own."""

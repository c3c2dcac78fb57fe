"""Fishery Policy (legacy HRJ to FP) and its smaller tools."""

"""Inputs that several tools share: HRJ folders, MDL sets and indicator stocks."""

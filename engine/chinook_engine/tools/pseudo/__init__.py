"""Pseudo-recoveries for a brood that was released without tags."""

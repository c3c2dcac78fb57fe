"""The pages of the pseudo-recoveries."""

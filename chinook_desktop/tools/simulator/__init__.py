"""The harvest rate index simulator: the three indices, scored on a coast whose truth is known."""

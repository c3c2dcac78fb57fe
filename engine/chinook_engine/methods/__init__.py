"""The mathematics: pure functions on numpy arrays, with any leading batch axes."""

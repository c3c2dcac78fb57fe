"""The simulated example project."""

"""The WG4 Builder: indices for the out-of-base adjustment."""

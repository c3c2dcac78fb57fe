"""The window. It edits recipes and draws results; the engine does the mathematics. It has no public API."""

"""One package of pages for each of the engine's tools."""

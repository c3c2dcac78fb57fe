"""A project in the window: its tab, and the wizards that are opened from it."""

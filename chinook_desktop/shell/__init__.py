"""The main window, home page, help and settings."""

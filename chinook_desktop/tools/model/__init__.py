"""The Chinook Model's pages."""

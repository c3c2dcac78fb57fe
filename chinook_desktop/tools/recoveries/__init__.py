"""The pages of the import of recoveries."""

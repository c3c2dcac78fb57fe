"""The release number, which every OUT report records."""

VERSION = "0.1.0"

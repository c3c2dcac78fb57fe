"""The release number, which every OUT report records."""

VERSION = "0.2.0"

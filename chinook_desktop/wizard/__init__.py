"""The wizard that every tool fills with its own steps."""

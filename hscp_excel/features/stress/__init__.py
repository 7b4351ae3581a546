"""The stress feature."""

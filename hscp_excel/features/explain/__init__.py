"""The explain feature."""

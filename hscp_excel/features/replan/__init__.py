"""The replan feature."""

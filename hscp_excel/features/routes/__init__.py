"""The routes feature."""

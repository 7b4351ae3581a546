"""The solve feature."""

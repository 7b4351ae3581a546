"""The tradeoff feature."""

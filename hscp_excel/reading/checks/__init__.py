"""Errors and doubts that take several sheets to see."""

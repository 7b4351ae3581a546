"""Rounds in the PuLP model: those of a list, or a relaxation where there are too many to list."""

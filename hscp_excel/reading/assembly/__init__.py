"""Checked records to a Problem."""

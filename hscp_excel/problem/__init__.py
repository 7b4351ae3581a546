"""The schema, and the checked, immutable Problem."""

"""Chooses whole trips for many small areas at once, by putting a price on all that they share."""

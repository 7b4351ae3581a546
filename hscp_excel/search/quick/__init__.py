"""A first plan with no solver."""

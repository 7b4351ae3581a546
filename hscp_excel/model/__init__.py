"""What rules are written with: variables, constraints, and the finished model as arrays."""

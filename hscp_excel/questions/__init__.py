"""What Explain, Compare, Trade-off and Stress share."""

"""What each partner is told of a plan. Only `split` sees the whole plan; every file is made from one Pack."""

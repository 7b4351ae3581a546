"""The model of Malmir & Zobel (2021) as published: a non-convex MINLP, solved as a sequence of MILPs."""

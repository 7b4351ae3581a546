"""The computational study of Malmir & Zobel (2021), run again on instances drawn by its recipe."""

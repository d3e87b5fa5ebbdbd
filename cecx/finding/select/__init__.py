"""The choice among judged curves that compete for the same points."""

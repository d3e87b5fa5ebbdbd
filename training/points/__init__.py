"""Train the judge of curves in points, on simulated scenes alone."""

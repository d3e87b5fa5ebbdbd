"""Train the judge of tubes, on simulated scans alone."""

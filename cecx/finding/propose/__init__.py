"""First guesses at curves: from neighbourhoods, from loops of points, and from other curves."""

"""From a guess to the curve that fits the points near it."""

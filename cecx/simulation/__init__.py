"""Scenes like measured ones, with their true curves, for training, tests and experiments."""

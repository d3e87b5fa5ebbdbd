"""The commands that make the shipped weights. They need the ``training`` extra."""

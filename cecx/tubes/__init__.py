"""The steps of ``TubeFinder``: ground, seeds, tracking, the joint fit, and measurements.

Every module here works in a frame whose last coordinate, z, is the axis that the tubes follow.
"""

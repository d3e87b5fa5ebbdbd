"""Scenes of points like measured ones: closed curves, and much that only resembles them."""

from cecx.simulation.points.scenes import KINDS, SOURCES, PointScene, draw_scene

__all__ = ["KINDS", "SOURCES", "PointScene", "draw_scene"]

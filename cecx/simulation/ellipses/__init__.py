"""Draw pictures of ellipses among things that are none, with their true outlines.

``scenes.draw_scene`` draws what the judge of ``cecx.images.rings`` learns from. ``exact`` draws
discs and powder patterns whose sizes are known to a thousandth of a pixel.
"""

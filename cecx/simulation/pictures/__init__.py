"""Draw pictures of objects, with their labels: see ``scenes.draw_picture``.

The ranges of the random settings are not tuned. Each is meant to be wider than what real images
show, so that a real image looks to a network like one more drawing.
"""

"""Diffraction patterns, whose rings may be too faint, spotty or cut off to be found one by one.

They share one geometry, so the image is summed along them. ``patterns.py`` shows the steps.
"""

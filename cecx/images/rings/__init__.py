"""Circles, ellipses and other closed curves in an image. ``..curves`` shows the steps."""

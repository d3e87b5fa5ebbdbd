"""Train the judge of ``cecx.images.rings`` on drawn scenes alone."""

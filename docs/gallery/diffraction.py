"""Measure the rings of a powder pattern: python diffraction.py [IMAGE]"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import cecx


def simulated_counts(rng):
    """Six grainy rings on a detector that has a gap between its two modules."""
    y, x = np.mgrid[:500, :500]
    distance = np.hypot(x - 260, y - 240)
    radii = 80 * np.sqrt([1, 4 / 3, 8 / 3, 11 / 3, 16 / 3, 8])
    rings = sum(8000 / r * np.exp(-0.5 * ((distance - r) / 1.2) ** 2) for r in radii)
    counts = rng.poisson(20 + 3000 / (30 + distance) + rings * rng.exponential(1, x.shape))
    counts[300:325] = -1
    return counts


image = sys.argv[1] if len(sys.argv) > 1 else simulated_counts(np.random.default_rng(0))
found = cecx.find_in_image(image)
print(found.table.sort_values("radius")[["centre_x", "centre_y", "radius", "radius_se"]])

figure, panels = plt.subplots(1, 2, figsize=(10, 5.2), layout="constrained")
darkest, brightest = np.nanpercentile(found.pixels, [10, 99.5])
for panel in panels:
    panel.imshow(found.pixels, cmap="gray", vmin=darkest, vmax=brightest)
    panel.set(xticks=[], yticks=[], autoscale_on=False)
for polygon in found.polygons:
    panels[1].fill(*polygon.T, fill=False, lw=1, color="orange")
panels[0].set_title(sys.argv[1] if len(sys.argv) > 1 else "A simulated frame")
panels[1].set_title(f"{len(found.table)} rings")
figure.savefig("diffraction.png")

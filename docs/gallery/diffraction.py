"""Measure a powder pattern's rings from its bright spots: python diffraction.py [IMAGE]"""

import sys

import numpy as np
import tifffile
from scipy import ndimage

from cecx import CurveFinder
from cecx.report.curve_drawing import curves_figure


def simulated_counts(rng):
    """Six spotty rings on a tilted detector, which has a gap between its two modules."""
    light = np.full((500, 500), 20.0)
    for radius in 70 * np.sqrt([1, 4 / 3, 8 / 3, 11 / 3, 16 / 3, 8]):
        angles = rng.uniform(0, 2 * np.pi, 160)
        x, y = 260 + 1.08 * radius * np.cos(angles), 240 + radius * np.sin(angles)
        light[y.round().astype(int), x.round().astype(int)] += rng.exponential(400, 160)
    light[rng.random(light.shape) < 0.001] += 300
    light[300:335] = 0
    return rng.poisson(light)


rng = np.random.default_rng(0)
counts = tifffile.imread(sys.argv[1]) if len(sys.argv) > 1 else simulated_counts(rng)
is_peak = counts == ndimage.maximum_filter(counts, 3)
is_bright = counts > 3 * ndimage.median_filter(counts, 9)
is_clear_of_gaps = ndimage.minimum_filter(counts, 9) > 0
spots = np.argwhere(is_peak & is_bright & is_clear_of_gaps)[:, ::-1].astype(float)

finder = CurveFinder("ellipse").fit(spots)
print(finder.table_.sort_values("radius")[["radius", "radius_se", "n_points"]])
figure = curves_figure(spots, finder.labels_, finder.curves_, ["column", "row"])
figure.suptitle(sys.argv[1] if len(sys.argv) > 1 else "A simulated diffraction pattern")
figure.savefig("diffraction.png")

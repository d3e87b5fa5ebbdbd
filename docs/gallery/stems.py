"""Measure the stems in a slice of a laser scan: python stems.py [SCAN LOW HIGH]"""

import sys
from pathlib import Path

import numpy as np

from cecx import CurveFinder
from cecx.data.reading import ReadOptions, read_rows
from cecx.report.curve_drawing import curves_figure


def simulated_slice(rng):
    """Nine stems, each hidden in part, among twigs and stray returns. The unit is the metre."""
    parts = [rng.uniform(0, 6, (900, 2))]
    for centre in 1 + 2 * np.array(list(np.ndindex(3, 3))) + rng.uniform(-0.6, 0.6, (9, 2)):
        angles = 2 * np.pi * (rng.random() + rng.uniform(0, rng.uniform(0.5, 1), 200))
        bark = centre + rng.uniform(0.08, 0.22) * np.c_[np.cos(angles), np.sin(angles)]
        twig = np.linspace(bark[0], centre + 3 * (bark[0] - centre), 30)
        parts += [rng.normal(bark, 0.006), rng.normal(twig, 0.01)]
    return np.vstack(parts)


if len(sys.argv) > 1:
    heights = ("z", float(sys.argv[2]), float(sys.argv[3]))
    options = ReadOptions(columns=("x", "y"), ranges=(heights,))
    points = read_rows(Path(sys.argv[1]), options).dataset.points
else:
    points = simulated_slice(np.random.default_rng(0))

finder = CurveFinder("circle").fit(points)
print(finder.table_[["radius", "radius_se", "coverage"]])
figure = curves_figure(points, finder.labels_, finder.curves_, ["x (m)", "y (m)"])
figure.suptitle(sys.argv[1] if len(sys.argv) > 1 else "A simulated slice of a scan")
figure.savefig("stems.png")

"""Measure the stems in a whole laser scan: python stems.py [SCAN]"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt

from cecx import TubeFinder
from cecx.data.generators import generate
from cecx.data.reading import ReadOptions, read_rows

if len(sys.argv) > 1:
    points = read_rows(Path(sys.argv[1]), ReadOptions(columns=("x", "y", "z"))).dataset.points
else:
    points = generate("forest").points

finder = TubeFinder(ground=True, at=1.3).fit(points)
print(finder.table_[["diameter", "diameter_se", "volume"]])

figure, (side, taper) = plt.subplots(1, 2, figsize=(9, 5.5), layout="tight")
side.scatter(*points[finder.labels_ < 0][:, [0, 2]].T, 1, "0.7", linewidths=0)
for label, sections in finder.sections_.groupby("label"):
    side.scatter(*points[finder.labels_ == label][:, [0, 2]].T, 2, f"C{label}", linewidths=0)
    taper.plot(100 * sections["diameter"], sections["height"], color=f"C{label}")
side.set(xlabel="x (m)", ylabel="z (m)", aspect="equal", title=f"{len(finder.table_)} stems")
taper.set(xlabel="diameter (cm)", ylabel="height above the ground (m)", title="Taper")
figure.suptitle(sys.argv[1] if len(sys.argv) > 1 else "A simulated plot")
figure.savefig("stems.png")

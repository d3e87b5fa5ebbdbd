"""Outline nuclei, and set their area against their shape: python nuclei.py IMAGE"""

import sys

import matplotlib.pyplot as plt
import numpy as np

import cecx

found = cecx.outline_image(sys.argv[1])
pixels, whole = found.pixels, found.table.query("not on_border")
print(whole[["area", "length"]].describe())

figure = plt.figure(figsize=(11, 5.3), layout="constrained")
image, chart = figure.subplots(1, 2, width_ratios=[7, 3.3])
image.imshow(np.atleast_3d(pixels).mean(axis=2), cmap="gray")
for polygon, record in zip(found.polygons, found.records, strict=True):
    image.fill(*polygon.T, fill=False, lw=0.8, color="cyan" if record["on_border"] else "orange")
image.set(xticks=[], yticks=[], xlim=(0, pixels.shape[1] - 1), ylim=(pixels.shape[0] - 1, 0))
chart.scatter(whole["area"], 4 * np.pi * whole["area"] / whole["length"] ** 2, 14, "darkorange")
chart.set(xlabel="area (pixels)", ylabel="roundness", title=f"{len(whole)} whole nuclei")
chart.spines[["top", "right"]].set_visible(False)
figure.savefig("nuclei.png")

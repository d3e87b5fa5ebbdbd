"""Draw objects by their cluster: python shapes.py OUTLINED CLUSTERED PHOTOGRAPH"""

import json
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

outlined, clustered, photograph = map(Path, sys.argv[1:])
objects = pd.DataFrame(json.loads((outlined / "objects.json").read_text())["objects"])
clusters = objects.groupby(pd.read_csv(clustered / "labels.csv")["label"])

figure = plt.figure(figsize=(8.4, 6), layout="constrained")
axes = figure.subplot_mosaic([["image", label] for label in clusters.groups], width_ratios=[5, 2])
pixels = plt.imread(photograph)
axes["image"].imshow(pixels, cmap="gray")
axes["image"].set(xlim=(0, pixels.shape[1] - 1), ylim=(pixels.shape[0] - 1, 0))
for label, members in clusters:
    colour = ("darkorange", "dodgerblue", "magenta", "limegreen", "red")[label % 5]
    for polygon in members["polygon"]:
        axes["image"].fill(*np.transpose(polygon), fill=False, lw=1.4, color=colour)
    # Each object's a, b, c and d give back its outline, at one size and direction.
    a, b, c, d = members.filter(like="efd_").to_numpy().reshape(len(members), -1, 4).T
    phases = np.outer(np.linspace(0, 2 * np.pi, 100), np.arange(1, len(a) + 1))
    x, y = np.cos(phases) @ a + np.sin(phases) @ b, np.cos(phases) @ c + np.sin(phases) @ d
    axes[label].plot(x, y, color=colour, lw=0.6, alpha=0.3)
    axes[label].plot(x.mean(axis=1), y.mean(axis=1), "k")
    axes[label].set(aspect="equal", ylim=(-1.1, 1.1), title=f"{len(members)} objects")
for ax in axes.values():
    ax.set_axis_off()
figure.savefig("shapes.jpg")

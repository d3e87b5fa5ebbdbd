"""Recover a stride's cycle from unordered joint angles: python gait.py [gait.rda]"""

import sys

import matplotlib.pyplot as plt
import numpy as np

from cecx import CurveFinder


def simulated_angles(rng):
    """Hip and knee angles in degrees, at 800 unknown moments of a stride."""
    t = rng.uniform(0, 2 * np.pi, 800)
    hip = 24 + 22 * np.cos(t + 0.2) - 4 * np.cos(2 * t - 0.3)
    knee = 30 + 22 * np.cos(t + 1.6) - 16 * np.cos(2 * t + 0.3)
    return rng.normal(np.c_[hip, knee], 2)


if len(sys.argv) > 1:
    import rdata

    angles = np.reshape(np.asarray(rdata.read_rda(sys.argv[1])["gait"]), (-1, 2))
else:
    angles = simulated_angles(np.random.default_rng(0))

finder = CurveFinder("curve", n_curves=1).fit(angles)
phases = np.linspace(0, 1, 200)
cycle = finder.curves_[0].at(phases)

figure, (plane, unrolled) = plt.subplots(1, 2, figsize=(10, 4), layout="tight")
plane.scatter(*angles.T, 6, finder.phases_, cmap="hsv")
plane.plot(*cycle.T, "k")
plane.set(xlabel="hip (degrees)", ylabel="knee (degrees)", aspect="equal")
for column, joint in enumerate(["hip", "knee"]):
    unrolled.scatter(finder.phases_, angles[:, column], 4, alpha=0.4)
    unrolled.plot(phases, cycle[:, column], label=joint)
unrolled.set(xlabel="recovered phase", ylabel="degrees")
unrolled.legend()
figure.suptitle(sys.argv[1] if len(sys.argv) > 1 else "A simulated stride")
figure.savefig("gait.png")

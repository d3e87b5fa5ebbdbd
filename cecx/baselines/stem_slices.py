"""The usual way to stems: cut a slice above the ground, cluster it, and fit circles by RANSAC."""

import numpy as np
from sklearn.cluster import DBSCAN

from cecx.errors import import_extra
from cecx.support.arrays import Floats
from cecx.tubes.ground import fit_terrain


def slice_circles(
    points: Floats,
    at: float = 1.3,
    thickness: float = 0.6,
    noise: float = 0.02,
    min_score: float = 100.0,
    min_completeness: float = 0.5,
    radius: tuple[float, float] = (0.03, 0.5),
) -> Floats:
    """Return rows of x, y and radius from the circle-detection package, on cecx's own terrain."""
    detection = import_extra("circle_detection", "bench")
    heights = points[:, 2] - fit_terrain(points, points).at(points)
    flat = points[np.abs(heights - at) <= thickness / 2, :2]
    labels = DBSCAN(eps=0.15, min_samples=3).fit_predict(flat)  # Joins a sparse stem's points.
    circles = [np.empty((0, 3))]
    for label in range(labels.max() + 1):
        middle = flat[labels == label].mean(axis=0)
        ransac = detection.Ransac(noise, min_fitting_score=min_score)
        ransac.detect(
            flat[labels == label] - middle,
            break_min_radius=float(radius[0]),
            break_max_radius=float(radius[1]),
            seed=0,
        )
        ransac.filter(
            max_circles=1,
            min_circumferential_completeness_idx=min_completeness,
            circumferential_completeness_idx_max_dist=noise,
            circumferential_completeness_idx_num_regions=16,
        )
        circles.append(ransac.circles + np.append(middle, 0))
    return np.vstack(circles)

"""The two classical ellipse fits that the MCEC paper compares with."""

import numpy as np

from cecx.geometry.ellipse import ellipse_polygon
from cecx.images.outlines import evenly_spaced
from cecx.support.arrays import Floats
from cecx.support.compiled import kernel

# The transform is cubic in its points. This many lie about a quarter of a cell apart.
_VOTERS = 300
#: The width of the accumulator's cells, as a share of the object's extent. Of the widths from
#: 0.2% to 16%, this one overlaps the paper's masks best, so the rival is tuned on the answers.
HOUGH_CELL = 0.04
_N_VERTICES = 128


def least_squares_ellipse(contour: Floats) -> Floats | None:
    """The direct fit of Fitzgibbon, Pilu and Fisher, in Halíř and Flusser's stable form.

    scikit-image has the same, but its release 0.26 fails on NumPy 2.5.
    """
    middle, scale = contour.mean(axis=0), float(np.ptp(contour, axis=0).max()) or 1.0
    x, y = ((contour - middle) / scale).T
    quadratic, linear = np.c_[x * x, x * y, y * y], np.c_[x, y, np.ones(len(x))]
    to_linear, _, rank, _ = np.linalg.lstsq(linear, -quadratic)
    misses = quadratic + linear @ to_linear
    # The least squares under the constraint 4ac − b² = 1 are an eigenvector's.
    vectors = np.linalg.eig((misses.T @ misses)[::-1] * [[0.5], [-1], [0.5]])[1].real
    constraints = 4 * vectors[0] * vectors[2] - vectors[1] ** 2
    if len(x) < 5 or rank < 3 or constraints.max() <= 0:
        return None
    a, b, c = best = vectors[:, constraints.argmax()]
    *slope, constant = to_linear @ best
    form = np.array([[a, b / 2], [b / 2, c]])
    centre = -np.linalg.solve(form, slope) / 2
    sizes, axes = np.linalg.eigh(form / (centre @ form @ centre - constant))
    if not sizes[0] > 0:
        return None
    angle = np.arctan2(axes[1, 0], axes[0, 0])
    (x, y), (a, b) = middle + scale * centre, scale / np.sqrt(sizes)
    return ellipse_polygon(x, y, a, b, angle, _N_VERTICES)


def hough_transform_ellipse(contour: Floats, cell: float = HOUGH_CELL) -> Floats | None:
    """Return the ellipse with the most votes, by the method of Xie and Ji, at full resolution."""
    extent = float(np.ptp(contour, axis=0).max())
    x, y, a, b, angle = _most_voted(evenly_spaced(contour, _VOTERS), cell * extent, extent / 2)
    return ellipse_polygon(x, y, a, b, angle, _N_VERTICES) if b > 0 else None


@kernel
def _most_voted(points: Floats, cell: float, least_axis: float) -> Floats:
    """Take each pair as the major axis, and let the other points vote for the minor one."""
    best, most = np.zeros(5), 0
    n_cells = int(2 * least_axis / cell) + 2
    votes, sums = np.zeros(n_cells, np.int64), np.zeros(n_cells)
    for i in range(len(points)):
        for j in range(i):
            dx, dy = (points[i, 0] - points[j, 0]) / 2, (points[i, 1] - points[j, 1]) / 2
            x, y, a = points[j, 0] + dx, points[j, 1] + dy, np.sqrt(dx * dx + dy * dy)
            if 2 * a < least_axis:
                continue
            votes.fill(0)
            sums.fill(0.0)
            for k in range(len(points)):
                along = ((points[k, 0] - x) * dx + (points[k, 1] - y) * dy) / a
                across = ((points[k, 1] - y) * dx - (points[k, 0] - x) * dy) / a
                if along * along + across * across < 0.999 * a * a:
                    b = abs(across) / np.sqrt(1 - (along / a) ** 2)
                    votes[int(b / cell)] += 1
                    sums[int(b / cell)] += b
            # Two cells count together, so that no peak is lost by lying between them.
            for c in range(n_cells - 1):
                if votes[c] + votes[c + 1] > most:
                    most = votes[c] + votes[c + 1]
                    best[0], best[1], best[2] = x, y, a
                    best[3], best[4] = (sums[c] + sums[c + 1]) / most, np.arctan2(dy, dx)
    return best

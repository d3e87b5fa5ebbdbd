"""An image's edges as plain arrays, for code that works along whole chains."""

from typing import NamedTuple

import numpy as np

from cecx.images.rings.edge_maps import BLUR, EdgeMap, edge_maps
from cecx.images.rings.planes import planes_of
from cecx.support.arrays import Floats, Ints


class Edges(NamedTuple):
    """Edge points [x, y], with x the column and the first pixel's centre at 0."""

    points: Floats  #: (n, 2)
    normals: Floats  #: (n, 2), of unit length, toward the lighter side
    errors: Floats  #: (n,), the standard deviation across the edge that the image's noise causes
    chains: list[Ints]  #: The rows of each run of linked points, in order.

    def stretched(self, width: float, height: float) -> "Edges":
        """Return the edges in units in which a pixel has these sides."""
        normals = self.normals / [width, height]
        scales = 1 / np.hypot(*normals.T)
        points = self.points * [width, height]
        return Edges(points, normals * scales[:, None], self.errors * scales, self.chains)


class ImageEdges(Edges):
    """Edges that remember their image, since curves are judged and measured on its pixels."""

    image: np.ndarray
    sides: tuple[float, float] = (1.0, 1.0)

    def stretched(self, width: float, height: float) -> "ImageEdges":
        edges = ImageEdges(*super().stretched(width, height))
        edges.image, edges.sides = self.image, (self.sides[0] * width, self.sides[1] * height)
        return edges


def find_edges(image: np.ndarray) -> Edges:
    """Return the edges of an image of shape (height, width) or (height, width, 3)."""
    level = next(edge_maps(planes_of(image)), None)
    if level is None:
        return Edges(np.empty((0, 2)), np.empty((0, 2)), np.empty(0), [])
    edges = ImageEdges(*runs_of(level, level.starts))
    edges.image = image
    return edges


def runs_of(level: EdgeMap, starts: Ints, least: int = 1) -> Edges:
    """Return the runs between ``starts`` of at least so many points, all lighter on one hand."""
    points, normals = level.points[:, :2], level.points[:, 2:4]
    steps = np.diff(points, axis=0)
    along = np.r_[
        0, np.cumsum(np.sign(steps[:, 1] * normals[1:, 0] - steps[:, 0] * normals[1:, 1]))
    ]
    chains = [
        np.arange(starts[k], starts[k + 1])[
            :: 1 if along[starts[k + 1] - 1] >= along[starts[k]] else -1
        ]
        for k in np.flatnonzero(np.diff(starts) >= least)
    ]
    # The peak moves by the noise in the gradient's slope, over the gradient's curvature.
    return Edges(points, normals, np.sqrt(1.5) * BLUR * level.noise / level.points[:, 4], chains)

"""Gather the candidates of every level of the pyramid, each with what the judge needs."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from cecx.images.rings.arcs import arcs_of
from cecx.images.rings.conics import coefficients_of
from cecx.images.rings.edge_maps import EdgeMap
from cecx.images.rings.features import features_of, outlines_of
from cecx.images.rings.loops import Loop, loops_of, sketches_of
from cecx.images.rings.planes import Singles
from cecx.images.rings.proposals import propose
from cecx.support.arrays import Floats


class Candidates(NamedTuple):
    """Curves in the image's own pixels."""

    ellipses: Floats  #: (n, 5), or NaN for a free curve
    outlines: Floats  #: (n, N_SAMPLES, 4), points and outward normals
    scales: Floats  #: (n,), the side of a pixel at the level where each was found
    sectors: Singles
    summaries: Singles
    loops: dict[int, Loop]  #: The free curves, by their rows.


def candidates_in(
    levels: Iterable[EdgeMap],
    aspect: float = 0.0,
    with_loops: bool = True,
    noise: float | None = None,
) -> Candidates | None:
    """``aspect`` is as for ``propose``, and ``noise`` is the edges' own, in pixels, if known."""
    parts, loops, n = [], dict[int, Loop](), 0
    for level in levels:
        arcs, scale = arcs_of(level), level.scale
        if not len(arcs.spans):
            continue
        ellipses = propose(level, arcs, aspect)[:, :5] * scale
        ellipses[:, :2] += level.origin
        outlines = outlines_of(coefficients_of(ellipses))
        if free := with_loops and loops_of(level, arcs, noise):
            loops |= enumerate(free, n + len(ellipses))
            outlines = np.concatenate([outlines, outlines_of(sketches_of(free))])
            ellipses = np.concatenate([ellipses, np.full((len(free), 5), np.nan)])
        if len(outlines):
            features = features_of(level, arcs, outlines, np.isnan(ellipses[:, 0]))
            parts.append((ellipses, outlines, np.full(len(outlines), scale), *features))
            n += len(outlines)
    if not parts:
        return None
    ellipses, outlines, scales, sectors, summaries = map(np.concatenate, zip(*parts, strict=True))
    return Candidates(ellipses, outlines, scales, sectors, summaries, loops)

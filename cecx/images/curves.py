"""Find and measure the closed curves in an image.

pixels ─► planes ─► edges, at each level ─► arcs ─► ellipses and loops ─► judge ─► select ─► sizes
"""

from math import cos, hypot, inf, log, pi, sin, sqrt

import numpy as np

from cecx.data.reading.options import notify
from cecx.data.reading.pixel_size import PixelSize
from cecx.finding.curve import FoundCurve
from cecx.finding.finder import Known, find_curves
from cecx.images.edges import Edges, ImageEdges
from cecx.images.rings.candidates import candidates_in
from cecx.images.rings.conics import moves
from cecx.images.rings.edge_maps import edge_maps
from cecx.images.rings.features import N_SAMPLES, N_SECTORS, outlines_of
from cecx.images.rings.judge import judged
from cecx.images.rings.planes import planes_of
from cecx.images.rings.powder.patterns import rings_in
from cecx.images.rings.selection import Chosen, Selection
from cecx.support.arrays import Bools, Floats
from cecx.support.compiled import kernel

# No size is claimed to be surer than this many pixels, since no real blur is exactly Gaussian.
_LEAST_ERROR = 0.003


def curves_in(
    pixels: np.ndarray, pixel_size: PixelSize | None = None, known: Known | None = None
) -> list[FoundCurve]:
    """Return the curves of an image, the surest first.

    Parameters
    ----------
    pixels : ndarray of shape (height, width) or (height, width, 3)
        NaN is masked, and so are the values with which a detector marks its gaps.
    pixel_size : PixelSize, default=None
        The curves, and what is ``known``, are in its unit. The first pixel's centre is at 0.
    known : Known, default=None
    """
    size, known = pixel_size or PixelSize(), known or Known()
    sides, aspect = np.array([size.width, size.height]), size.height / size.width
    chance = known.min_probability
    least = log(chance / (1 - chance)) if 0 < chance < 1 else inf if chance else -inf
    planes = planes_of(np.asarray(pixels))
    if n_masked := planes.is_valid.size - np.count_nonzero(planes.is_valid):
        notify(
            f"The image has {n_masked:,} pixels that are not finite or mark a gap. They are masked."
        )
    selection = Selection(planes, known.shape, aspect)
    levels = list(edge_maps(planes))
    rings = rings_in(planes, levels, aspect, least)
    selection.take_pattern(rings)
    if rings and planes.is_frame:  # All else there is spots, gaps and the beamstop.
        notify("The image is a diffraction pattern, so only its rings are reported.")
    else:
        is_circle, noise = known.shape == "circle", known.noise and known.noise / sides.max()
        with_loops = known.shape in ("auto", "curve") or noise is not None
        if found := candidates_in(levels, aspect * is_circle, with_loops, noise):
            selection.choose(found, judged(found.sectors, found.summaries), least)
    curves = [_in_units(curve, sides) for curve in selection.curves]
    if known.radius not in (None, (0.0, inf)):
        low, high = known.radius
        curves = [curve for curve in curves if low <= curve.length / (2 * np.pi) <= high]
    return sorted(curves, key=lambda curve: -curve.evidence)[: known.n_curves]


def curves_along(edges: Edges, known: Known, seed: int = 0, pixel: float = 1.0) -> list[FoundCurve]:
    """Return the curves along the edges that ``find_edges`` gave. ``curves_in`` is more direct.

    Edges from elsewhere have no image to be checked against, and are searched as plain points.
    """
    if isinstance(edges, ImageEdges):
        return curves_in(edges.image, PixelSize(*edges.sides), known)
    return find_curves(edges.points, known, np.random.default_rng(seed))


def _in_units(curve: Chosen, sides: Floats) -> FoundCurve:
    coefficients, pixel = curve.coefficients * sides, sqrt(sides[0] * sides[1])
    outline = outlines_of(coefficients[None])[0]
    length, shown, variance, gaps = _along(outline, sides, curve.is_supported, curve.covariance)
    floor = (_LEAST_ERROR * pixel) ** 2
    return FoundCurve(
        shape=curve.shape,
        coefficients=coefficients,
        pace=np.array([0.0, 1.0]),
        sigma=curve.sigma * pixel,
        reach=(3 * curve.sigma + curve.width / 2) * pixel,
        gaps=gaps,
        n_points=round(shown * length / pixel),
        evidence=curve.evidence,
        centre_se=np.sqrt(abs(curve.covariance.diagonal()[:2]) * sides**2 + floor),
        radius_se=sqrt(abs(variance) + floor),
    )


@kernel
def _along(
    outline: Floats, sides: Floats, is_shown: Bools, covariance: Floats
) -> tuple[float, float, float, Floats]:
    """Return the length, the share of it that shows, the variance of the radius, and the gaps."""
    gaps, n_gaps, length, shown = np.zeros((N_SECTORS, 2)), 0, 0.0, 0.0
    slopes = np.zeros(5)  # Of the radius, which is the length over 2π, by the ellipse's numbers.
    for k in range(N_SAMPLES):
        step = hypot(outline[k, 0] - outline[k - 1, 0], outline[k, 1] - outline[k - 1, 1])
        sector, angle = k * N_SECTORS // N_SAMPLES, 2 * pi * k / N_SAMPLES
        if is_shown[sector]:
            shown += step
        else:
            if k == 0 or is_shown[(k - 1) * N_SECTORS // N_SAMPLES]:
                gaps[n_gaps, 0], n_gaps = length, n_gaps + 1
            gaps[n_gaps - 1, 1] += step
        length += step
        shifts = moves(cos(angle), sin(angle), outline[k, 2] * sides[0], outline[k, 3] * sides[1])
        for a in range(2, 5):
            slopes[a] += shifts[a] / N_SAMPLES
    variance = 0.0
    for a in range(5):
        for b in range(5):
            variance += slopes[a] * covariance[a, b] * slopes[b]
    is_wrapped = n_gaps > 1 and not (is_shown[0] or is_shown[-1])
    gaps[n_gaps - 1, 1] += is_wrapped * gaps[0, 1]
    for k in range(n_gaps):
        gaps[k, 0], gaps[k, 1] = gaps[k, 0] / length, gaps[k, 1] / length
    return length, shown / length, variance, gaps[int(is_wrapped) : n_gaps]

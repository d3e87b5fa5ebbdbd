"""Choose among the judged candidates, so that no edge serves two curves, and measure the chosen."""

from math import sqrt
from typing import NamedTuple

import numpy as np

from cecx.geometry import closed
from cecx.geometry.conic_fit import conic_through
from cecx.images.rings.candidates import Candidates
from cecx.images.rings.conics import coefficients_of
from cecx.images.rings.features import (
    HIT,
    MISS,
    N_SAMPLES,
    N_SECTORS,
    POLARITY,
    extent_of,
    outlines_of,
)
from cecx.images.rings.loops import Loop
from cecx.images.rings.planes import Planes, Singles
from cecx.images.rings.powder.patterns import Ring
from cecx.images.rings.profiles import Profile, profile_of
from cecx.images.rings.sizes import Fit, fitted
from cecx.support.arrays import Bools, Floats
from cecx.support.compiled import inner_kernel, kernel

# A curve needs this share of its edges for itself.
_LEAST_OWN = 0.5
# An edge within this many of its level's pixels belongs to a chosen curve.
_CLAIM = 1.5
# It must also run that curve's way, within 32°.
_PARALLEL = 0.85
# A bevel, a wall or a shadow gives a rim further edges, which nobody marks. So a curve loses this
# much of its log odds if it keeps within the second share of its radius of a chosen one, and
# nothing beyond the third. A clear double ring has odds to spare.
_ECHO, _ECHO_NEAR, _ECHO_FAR = 3.0, 0.12, 0.3
# Of two candidates that are judged alike, the one from the finer level is the better placed.
_PER_LEVEL = 0.1
# A loop is a conic if it misses one by this share of its radius, beyond the noise, as a lens's
# distortion makes it do. An octagon misses by 2.3%.
_DISTORTION = 0.01
# A loop that misses a conic by up to this many times as much is still one, if the pixels' sectors
# stray from it by under the second number of times what their noise explains.
_WANDER, _SMOOTH = 4.0, 2.5
# A proposal is within about this many of its level's pixels of the curve.
_DOUBT = 3.0
# An ellipse is called a circle if its semi-axes differ by under so many standard errors, and this
# many pixels for the pixels' own pattern.
_ROUND_ERRORS, _PATTERN = 4.0, 0.075
# Neighbouring edge points share their noise, so it takes about this many to make one measurement.
_POINTS_PER_SAMPLE = 3.0


class Chosen(NamedTuple):
    """A measured curve, in pixels."""

    shape: str
    coefficients: Floats
    covariance: Floats  #: (5, 5), of the five numbers of an ellipse in ``conics``
    is_supported: Bools  #: For each sector, whether the image shows it.
    sigma: float  #: The scatter of the edge points across the curve.
    evidence: float
    width: float = 0.0  #: That of a line, or 0 for an edge.


class Selection:
    """The curves chosen so far. ``aspect`` is a pixel's height over its width."""

    def __init__(self, planes: Planes, shape: str, aspect: float) -> None:
        self.planes, self.shape, self.aspect = planes, shape, aspect
        self.curves: list[Chosen] = []
        self._outlines = np.empty((16, N_SAMPLES, 4))
        self._bounds = np.empty((16, 5))  # A box, and how far the curve's claim reaches.

    def add(self, curve: Chosen, scale: float = 1.0) -> None:
        """Take a curve, unless those before it have most of its edges."""
        outline = outlines_of(curve.coefficients[None])[0]
        if not self._relation(outline, curve.is_supported, scale)[0]:
            self._append(curve, scale)

    def _append(self, curve: Chosen, scale: float) -> None:
        outline, n = outlines_of(curve.coefficients[None])[0], len(self.curves)
        if n == len(self._bounds):
            self._outlines = np.concatenate([self._outlines, self._outlines])
            self._bounds = np.concatenate([self._bounds, self._bounds])
        self._outlines[n] = outline
        self._bounds[n] = *_box(outline), curve.width / 2 + min(2 * curve.sigma, scale)
        self.curves.append(curve)

    def take_pattern(self, rings: list[Ring]) -> None:
        """Take the rings of a diffraction pattern, which have been measured together."""
        for fit, shown, sigma, evidence, width in rings:
            x, y, p, _, r = ellipse = fit.ellipse
            shape = self.shape
            if shape == "auto":
                shape = "circle" if is_round(fit, self.aspect) else "ellipse"
            if shape == "circle":
                radius = (p + r * self.aspect) / 2
                ellipse = np.array([x, y, radius, 0, radius / self.aspect])
                if abs(ellipse - fit.ellipse).max() > _PATTERN + 2 * _DISTORTION * radius:
                    continue
            measures = coefficients_of(ellipse), fit.covariance
            self._append(Chosen(shape, *measures, shown, sigma, evidence, width), 1.0)

    def choose(self, found: Candidates, odds: Singles, least: float) -> None:
        """Go through the candidates whose log odds reach ``least``, the best first."""
        ranks = np.logaddexp(0, -odds).sum(axis=1) + _PER_LEVEL * np.log2(found.scales)
        order = np.argsort(ranks)
        rows = order[odds[order, 0] >= least].tolist()
        conics = {row: self._conic_of(found.loops[row]) for row in rows if row in found.loops}

        def turn(row: int) -> int:
            """A smooth loop goes before the ellipses that fit its lobes. One with corners may be
            several ellipses that overlap, and so waits for them."""
            if row not in conics:
                return 1
            if conics[row] is not None or odds[row, 0] < 0:
                return 2
            is_smooth = found.scales[row] == 1 and not found.loops[row].has_corners()
            return 0 if is_smooth or self.shape == "curve" else 2

        is_hit = found.sectors[..., HIT] > 0.5
        for row in sorted(rows, key=lambda row: (odds[row, 0] < 0, turn(row))):
            scale = float(found.scales[row])
            is_claimed, likeness = self._relation(found.outlines[row], is_hit[row], scale)
            evidence = float(odds[row, 0]) - _ECHO * likeness
            if is_claimed or evidence < least:
                continue
            ellipse = conics.get(row, found.ellipses[row])
            if curve := self._measured(found, row, ellipse, evidence):
                self.add(curve, scale)

    def _measured(
        self, found: Candidates, row: int, ellipse: Floats | None, evidence: float
    ) -> Chosen | None:
        outline, sectors, scale = found.outlines[row], found.sectors[row], float(found.scales[row])
        minor, totals = extent_of(outline)[3], sectors.sum(axis=0).tolist()
        usual = outline[(sectors[:, POLARITY] > 0.3).repeat(N_SAMPLES // N_SECTORS)]
        profile = profile_of(self.planes.compressed, self.planes.is_valid, usual, minor, scale)
        # The features hold the mean distance, which is 0.8 standard deviations.
        sigma = totals[MISS] / max(totals[HIT], 1) / 0.8 * (0.7 * scale + 0.007 * minor)
        shown, facts = sectors[:, HIT] > 0.5, (sigma, evidence, profile.width)
        doubt = _DOUBT * scale
        if ellipse is not None:
            shown |= row in found.loops  # A loop's sectors do not start where its conic's do.
            shape, fit = self._conic(ellipse, profile, shown, doubt)
            return Chosen(shape, coefficients_of(fit.ellipse), fit.covariance, shown, *facts)
        loop = found.loops[row]
        # Noise makes a soft edge wander by more than its points' errors say, so the pixels decide.
        if (ellipse := self._conic_of(loop, _WANDER)) is not None:
            shape, fit = self._conic(ellipse, profile, whole := np.ones_like(shown), doubt)
            if fit.scatter < _SMOOTH:
                return Chosen(shape, coefficients_of(fit.ellipse), fit.covariance, whole, *facts)
        if self.shape in ("auto", "curve") and (free := loop.fitted()) is not None:
            return Chosen("curve", *_free(free, len(loop.points), profile, sigma), shown, *facts)
        return None

    def _conic(
        self, start: Floats, profile: Profile, is_used: Bools, doubt: float
    ) -> tuple[str, Fit]:
        """Fit a conic to the pixels, and name its shape."""
        planes, shape = self.planes, self.shape
        # A line's middle is the same on any scale, and its brightest spots must not decide alone.
        values = planes.compressed if profile.width else planes.values
        settings = values, planes.is_valid, start, profile, is_used, doubt
        fit = fitted(*settings, self.aspect * (shape == "circle"))
        if shape == "auto":
            shape = "circle" if is_round(fit, self.aspect) else "ellipse"
            fit = fitted(*settings, self.aspect) if shape == "circle" else fit
        return shape, fit

    def _conic_of(self, loop: Loop, leeway: float = 1.0) -> Floats | None:
        """Return the ellipse that a loop is, as far as the noise and a lens let one tell."""
        sides = [1.0, self.aspect]
        if not (fit := conic_through(loop.points * sides, self.shape == "circle")):
            return None
        coefficients = fit[0] / sides
        sizes, axes = np.linalg.eigh(coefficients[1:].T @ coefficients[1:])
        distortion = 0.0 if self.shape == "curve" else _DISTORTION * sizes.prod() ** 0.25
        if np.sqrt(np.mean(fit[1] ** 2)) > leeway * loop.allowance + distortion:
            return None
        return np.r_[coefficients[0], (axes * np.sqrt(sizes) @ axes.T).ravel()[[0, 1, 3]]]

    def _relation(self, outline: Floats, is_shown: Bools, scale: float) -> tuple[bool, float]:
        n = len(self.curves)
        return _relation(outline, is_shown, self._outlines[:n], self._bounds[:n], _CLAIM * scale)


def is_round(fit: Fit, aspect: float) -> bool:
    """Whether an ellipse is a circle, as far as its errors and the pixels' pattern let one tell."""
    flatness = np.array([[0, 0, 1, 0, -aspect], [0, 0, 0, 1 + aspect, 0]])
    errors = np.sqrt(abs((flatness @ fit.covariance * flatness).sum(axis=1)))
    excess = np.maximum(abs(flatness @ fit.ellipse) - _PATTERN, 0) / (errors + 1e-9)
    return bool(np.hypot(*excess) < _ROUND_ERRORS)


def _free(
    coefficients: Floats, n_points: int, profile: Profile, sigma: float
) -> tuple[Floats, Floats]:
    """Move a curve to the middle of its line, and outward by what the blur took from its bends."""
    order = closed.order_of(coefficients)
    n = max(8 * order, N_SAMPLES)
    outline = outlines_of(coefficients[None], n)[0]
    points, normals = outline[:, :2], outline[:, 2:]
    steps, turns = (np.roll(part, -1, 0) - np.roll(part, 1, 0) for part in (points, normals))
    curvatures = (steps * turns).sum(axis=1) / (steps * steps).sum(axis=1)
    # The edge points come from the smoothed image, whose blur is greater by about a pixel.
    variance = profile.blur**2 + 1
    shifts = (variance * curvatures / 2).clip(-0.5 * variance**0.5, 0.5 * variance**0.5)
    shifts = np.full(n, profile.middle) if profile.width else shifts
    coefficients = closed.through(points + shifts[:, None] * normals, np.arange(n) / n, order)
    variance = sigma**2 * _POINTS_PER_SAMPLE / n_points
    return coefficients, variance * np.diag([2.0, 2, 2, 1, 2])


@kernel
def _box(outline: Floats) -> tuple[float, float, float, float]:
    left, top, right, bottom = np.inf, np.inf, -np.inf, -np.inf
    for k in range(N_SAMPLES):
        x, y = outline[k, 0], outline[k, 1]
        left, top, right, bottom = min(left, x), min(top, y), max(right, x), max(bottom, y)
    return left, top, right, bottom


@inner_kernel
def _nearest(outline: Floats, x: float, y: float) -> tuple[int, float]:
    """Return the vertex that is nearest to a point, and the distance from the curve there."""
    best, least = 0, np.inf
    for k in range(N_SAMPLES):
        squared = (x - outline[k, 0]) ** 2 + (y - outline[k, 1]) ** 2
        if squared < least:
            best, least = k, squared
    after = (best + 1) % N_SAMPLES
    dx, dy = x - outline[best, 0], y - outline[best, 1]
    along = dy * outline[best, 2] - dx * outline[best, 3]
    other = after if along > 0 else best - 1
    # Half way to the next vertex the normal has turned by half, and the chord by a quarter.
    side = (outline[other, 0] - outline[best, 0]) ** 2 + (outline[other, 1] - outline[best, 1]) ** 2
    share = min(abs(along) / sqrt(side + 1e-12), 1.0) / 2
    nx = (1 - share) * outline[best, 2] + share * outline[other, 2]
    ny = (1 - share) * outline[best, 3] + share * outline[other, 3]
    return best, max(abs(dx * nx + dy * ny), sqrt(least) - sqrt(side))


@kernel
def _relation(
    outline: Floats, is_shown: Bools, others: Floats, bounds: Floats, claim: float
) -> tuple[bool, float]:
    """Return whether other curves have most of an outline's edges, and how much it echoes one.

    The echo is 1 for a curve that runs close by all round, and 0 if none is near.
    """
    left, top, right, bottom = _box(outline)
    claimed, likeness = 0, 0.0  # A bit for each sector.
    for j in range(len(others)):
        reach, other = bounds[j, 4] + claim, others[j]
        if right < bounds[j, 0] - reach or left > bounds[j, 2] + reach:
            continue
        if bottom < bounds[j, 1] - reach or top > bounds[j, 3] + reach:
            continue
        apart = 0.0
        for sector in range(N_SECTORS):
            i = sector * (N_SAMPLES // N_SECTORS) + 1
            k, distance = _nearest(other, outline[i, 0], outline[i, 1])
            agreement = outline[i, 2] * other[k, 2] + outline[i, 3] * other[k, 3]
            claimed |= (distance < reach and abs(agreement) > _PARALLEL) << sector
            apart += distance / N_SECTORS
        radius = sqrt((right - left) * (bottom - top)) / 2
        likeness = max(likeness, min((_ECHO_FAR - apart / radius) / (_ECHO_FAR - _ECHO_NEAR), 1.0))
    n_shown = n_own = 0
    for sector in range(N_SECTORS):
        n_shown += is_shown[sector]
        n_own += is_shown[sector] and not claimed >> sector & 1
    return n_own <= _LEAST_OWN * n_shown, likeness

"""Whole scenes: curves in some arrangement, among distractors and clutter, as a file holds them."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.spatial.transform import Rotation

from cecx.simulation.draws import log_uniform
from cecx.simulation.points import distractors
from cecx.simulation.points.outlines import FREE_SHAPES, N_VERTICES, Path, draw_outline
from cecx.simulation.points.sampling import Style, draw_style, noise, sample_outline, visible_part
from cecx.support.arrays import Floats, Ints

#: Each arrangement, and how often it is drawn.
KINDS = {
    "apart": 0.25,
    "single": 0.18,
    "crowded": 0.1,
    "crossing": 0.07,
    "overlapping": 0.04,
    "concentric": 0.04,
    "sweep": 0.04,
    "space": 0.06,
    "linked": 0.03,
    "empty": 0.15,
    "surfaces": 0.04,
}
#: What a point that is on no curve can come from. Source i has the label -1 - i.
SOURCES = ("clutter", "patch", "line", "surface")
# The share of each kind's scenes whose curves are neither circles nor ellipses.
_FREE_SHARES = {"single": 0.6, "apart": 0.2, "space": 0.2, "linked": 0.1, "crossing": 0.05}
# Where curves meet: the least distance of two centres, over the sum of the radii, and the curves'
# area, over that of the square that holds the centres.
_PACKINGS = {"crossing": (0.15, 2.0), "overlapping": (0.6, 1.5), "linked": (0.2, 1.5)}
_IN_SPACE = ("space", "linked", "surfaces")
_CLUTTER, _PATCH, _LINE, _SURFACE = -1, -2, -3, -4


@dataclass(frozen=True)
class PointScene:
    points: Floats  #: (n, 2) or (n, 3)
    labels: Ints  #: (n,): each point's curve, or a negative number for one of ``SOURCES``
    curves: Floats  #: (n_curves, 256, n_features)
    #: The Hausdorff distance within which a reported curve is the true one.
    tolerances: Floats
    shapes: list[str]  #: "circle", "ellipse" or "curve"
    sigmas: Floats
    #: What a user might tell of the scene, as arguments of ``CurveFinder``.
    told: dict[str, Any]


@dataclass
class _Canvas:
    """The parts of a scene so far, all in three coordinates."""

    rng: Generator
    style: Style
    is_spatial: bool
    most_points: int
    parts: list[tuple[Floats, int]] = field(default_factory=list)
    curves: list[Floats] = field(default_factory=list)
    tolerances: list[float] = field(default_factory=list)
    shapes: list[str] = field(default_factory=list)
    sigmas: list[float] = field(default_factory=list)
    #: Half the height of the slice that holds each curve in space, as a share of its radius.
    slab: float = 0.0
    #: How far above and below the middle of the scene a part in space may lie.
    depth: float = 2.0

    def placed(self, sigma: float, centre: complex, *paths: Path) -> list[Floats]:
        """Move paths together. In space they are tilted too, and the first gets noise in height."""
        lifted = [np.column_stack([path.real, path.imag, 0 * path.real]) for path in paths]
        if self.is_spatial:
            lifted[0][:, 2] = self.rng.normal(0, sigma, len(lifted[0]))
            lifted[0][:, 2] += self.slab * self.rng.uniform(-1, 1, len(lifted[0]))
            turn = Rotation.random(None, self.rng).as_matrix()
            height = self.rng.uniform(-self.depth, self.depth)
            lifted = [part @ turn + [0, 0, height] for part in lifted]
        return [part + np.array([centre.real, centre.imag, 0]) for part in lifted]


def draw_scene(rng: Generator, kind: str | None = None, most_points: int = 100_000) -> PointScene:
    """Draw a scene of one of ``KINDS``, with up to about ``most_points`` points on its curves.

    "empty" and "surfaces" hold no closed curve.
    """
    kind = kind or str(rng.choice(list(KINDS), p=list(KINDS.values())))
    is_free = rng.random() < _FREE_SHARES.get(kind, 0)
    family = "free" if is_free else "circle" if rng.random() < 0.6 else "ellipse"
    family = "circle" if kind == "sweep" or (kind == "crowded" and rng.random() < 0.6) else family
    # Open lines are often drawn as finely as free curves are.
    style = draw_style(
        rng, most_points, family == "free" or (kind == "empty" and rng.random() < 0.4)
    )
    if kind in ("crossing", "overlapping", "concentric", "linked"):
        sigma = min(style.sigma, log_uniform(rng, 0.003, 0.04))
        n = max(style.n_points, 60 if kind == "concentric" else 20)
        style = replace(style, sigma=sigma, n_points=n, n_sites=0)
    if kind == "crowded":
        n = log_uniform(rng, 10, 40) if rng.random() < 0.6 else min(style.n_points, 150)
        sigma = min(1 / 3, 0.05 * np.sqrt(n)) * rng.uniform(0.2, 0.9)
        style = replace(
            style, n_points=n, sigma=sigma, n_passes=0, n_sites=style.n_sites * (n > 40)
        )
    pixel = 0.0
    if kind not in (*_IN_SPACE, "sweep") and rng.random() < 0.1:  # An image's edges.
        pixel = log_uniform(rng, 0.015, 0.12) / (2 if family == "free" else 1)
        roughness = min(style.roughness, 0.04)
        style = Style(
            8 / pixel,
            pixel / (3 if kind == "concentric" else 8),
            roughness,
            0,
            0,
            0,
            True,
            0,
            0,
            style.partial,
        )
        style = replace(style, relief=rng.choice([0, 0.8]))
    canvas = _Canvas(rng, style, kind in _IN_SPACE, most_points)
    if kind == "linked":  # Rings in space that pass close by, and through, each other.
        canvas.depth = rng.uniform(0.2, 1.5)
    if kind == "space" and rng.random() < 0.25:
        canvas.slab = log_uniform(rng, 0.03, 0.25)
    has_curves, is_alone = kind not in ("empty", "surfaces"), kind in ("single", "sweep")
    is_counted = has_curves and rng.random() < 0.06 + 0.2 * is_alone
    side = _add_sweep(canvas) if kind == "sweep" else _add_curves(canvas, kind, family, is_counted)
    is_clean = has_curves and rng.random() < (0.8 if kind == "sweep" else 0.2 + 0.25 * is_alone)
    if not is_clean or kind == "crowded":
        _add_distractors(canvas, kind, side, bool(pixel))
    points = np.vstack([part for part, _ in canvas.parts])
    labels = np.concatenate([np.full(len(part), label) for part, label in canvas.parts])
    points, labels, step = _recorded(canvas, points, labels, pixel, is_clean)
    d = 2 + canvas.is_spatial
    curves = np.array(canvas.curves).reshape(-1, N_VERTICES, 3)[..., :d]
    tolerances = np.maximum(canvas.tolerances, step / 2)
    sigmas = np.hypot(canvas.sigmas, step / 12**0.5)
    told = _told(rng, curves, family, is_counted)
    if rng.random() < 0.05 and (not has_curves or sigmas.max() < 2 * sigmas.min()):
        told["noise"] = float(max([style.sigma, pixel / 3, *sigmas]) * rng.uniform(0.8, 1.2))
    return PointScene(points[:, :d], labels, curves, tolerances, canvas.shapes, sigmas, told)


def _add_curves(canvas: _Canvas, kind: str, family: str, is_counted: bool) -> float:
    """Add the curves, and return the side of the square that holds their centres."""
    rng, style = canvas.rng, canvas.style
    if kind in ("empty", "surfaces"):
        return log_uniform(rng, 1, 14)
    most = np.clip(canvas.most_points / style.n_points, 2, 5 if family == "free" else 16)
    least = min(6, most) if kind == "crowded" else 2
    count = 1 if kind == "single" else round(log_uniform(rng, least, most))
    variety = rng.choice([0.04, 0.15, 0.3, 0.7])
    radii = np.exp(rng.normal(0, min(variety, 0.7 if kind == "apart" else 0.25), count))
    apart = rng.uniform(0.9, 1.3), log_uniform(rng, 0.015, 0.6)
    spacing, fill = _PACKINGS.get(kind, apart)
    side = float(np.sqrt(np.pi * (radii**2).sum() / fill)) if count > 1 else 2.0
    side = max(side, rng.uniform(8, 40)) if kind == "crowded" else side
    centres = _scattered(rng, radii * spacing, side)
    is_mixed = family == "free" and count > 1 and rng.random() < 0.4
    shapes = [_shape(rng, "ellipse" if is_mixed and i % 3 else family) for i in range(count)]
    shapes = shapes[:1] * count if kind == "concentric" else shapes
    outlines = [draw_outline(rng, shape) for shape in shapes]
    canvas.shapes = ["curve" if shape in FREE_SHAPES else shape for shape in shapes]
    gaps = np.full(count, np.inf)
    if kind == "concentric":
        gaps = style.sigma * log_uniform(rng, 5, 40) * rng.uniform(1, 2.5, count)
        gaps = np.maximum(gaps, max(4 * style.roughness, 2 / style.n_points))
        radii, outlines = 1 + np.cumsum(gaps), outlines[:1] * count
        side, centres = 2 * radii[-1], radii[-1] * (1 + 1j) + 0.1 * gaps * noise(rng, count)
    for i, (outline, radius, centre) in enumerate(zip(outlines, radii, centres, strict=True)):
        sigma = style.sigma * np.exp(rng.normal(0, 0.1 + variety / 3)) / radius ** rng.random()
        n = style.n_points * np.exp(rng.normal(0, 0.15 + variety / 2)) * radius ** rng.random()
        sigma = min(style.sigma / radius if kind == "concentric" else sigma, 0.35)
        sigma = min(sigma, _thickest(outline, canvas.shapes[i]))
        seen = np.ones(N_VERTICES)
        if rng.random() < style.partial:
            least = {"circle": 0.27 + sigma, "ellipse": 0.37 + sigma}.get(shapes[i], 0.82)
            seen = visible_part(rng, 0.12 if is_counted and family == "circle" else least)
        if kind == "overlapping":  # Each hides the part of the others that lies inside it.
            distances = np.abs((centre + radius * outline)[:, None] - np.delete(centres, i))
            seen = (distances > np.delete(radii, i) * 0.95).all(axis=1) + 1e-6
        own = replace(style, sigma=sigma, roughness=min(style.roughness, _thickest(outline) / 2))
        n = max(round(n * (0.5 + seen.mean() / 2)), 8)
        n_harmonics = 1 if canvas.shapes[i] == "circle" else 2
        points = sample_outline(rng, outline, n_harmonics, own, n, seen)
        others = distractors.draw_growth(
            rng, points, int(n * style.growth * 2 * rng.random()), sigma
        )
        if has_lines := seen.min() == 1 and rng.random() < 0.06:
            others = distractors.draw_tails(rng, outline, n, sigma)
        elif has_lines := kind != "concentric" and rng.random() < style.relief:
            others = distractors.draw_relief(rng, outline, n / (2 * np.pi), sigma)
        parts = canvas.placed(
            radius * sigma, centre, *(radius * p for p in (points, others, outline))
        )
        canvas.parts += [(parts[0], i), (parts[1], _LINE if has_lines else _PATCH)]
        canvas.curves.append(parts[2])
        canvas.sigmas.append(radius * np.linalg.norm([sigma, own.roughness, canvas.slab / 2.5]))
        # Any smooth curve rounds off a free shape's corners, so that gets half as much again.
        tolerance = max(0.1, 2.5 * sigma, 3 * own.roughness, canvas.slab)
        tolerance = min(tolerance * (1.6 if shapes[i] in FREE_SHAPES else 1), 0.45) * radius
        canvas.tolerances.append(min(tolerance, gaps[i : i + 2].min() / 2))
    return side


def _add_sweep(canvas: _Canvas) -> float:
    rng, sigma = canvas.rng, log_uniform(canvas.rng, 0.001, 0.08)
    points, is_loop = distractors.draw_sweep(rng, int(log_uniform(rng, 150, 1600)))
    canvas.sigmas = [float(np.hypot(sigma, np.abs(points[is_loop]).std()))]
    is_loop |= np.abs(np.abs(points) - 1) < 2 * canvas.sigmas[0]
    points += sigma * noise(rng, len(points))
    loop, tails, outline = canvas.placed(
        0, 1 + 1j, points[is_loop], points[~is_loop], draw_outline(rng, "circle")
    )
    canvas.parts += [(loop, 0), (tails, _LINE)]
    canvas.curves, canvas.shapes = [outline], ["circle"]
    canvas.tolerances = [min(max(0.06, 2.5 * canvas.sigmas[0]), 0.3)]
    return 2.0


def _thickest(outline: Path, shape: str = "curve") -> float:
    """The σ at which an outline's hole begins to fill."""
    area = abs((outline.conj() * np.roll(outline, -1)).imag.sum()) / 2
    inner_radius = np.abs(outline).min() if shape == "ellipse" else 1 - abs(1 - area / np.pi) ** 0.5
    return (
        0.35 if shape == "circle" else float(inner_radius) * (0.33 if shape == "ellipse" else 0.25)
    )


def _shape(rng: Generator, family: str) -> str:
    if family == "free":
        return str(rng.choice(FREE_SHAPES))
    return "circle" if family == "circle" or rng.random() < 0.15 else "ellipse"


def _scattered(rng: Generator, reaches: Floats, side: float) -> Path:
    centres = np.zeros(len(reaches), complex) + side * (0.5 + 0.5j)
    for i in range(1, len(reaches)):
        while (np.abs(centres[:i] - centres[i]) < reaches[:i] + reaches[i]).any():
            centres[i], side = complex(*rng.uniform(0, side, 2)), side * 1.005
    return centres


def _add_distractors(canvas: _Canvas, kind: str, side: float, is_traced: bool) -> None:
    rng, style = canvas.rng, canvas.style
    usual = min(style.n_points, 400)
    if kind == "surfaces" or (kind == "space" and rng.random() < 0.2):
        for _ in range(rng.integers(1, 3)):
            points = distractors.draw_surface(rng, int(log_uniform(rng, 150, 1200)))
            points = rng.normal(points @ Rotation.random(None, rng).as_matrix(), style.sigma / 3)
            canvas.parts.append((points + np.r_[rng.uniform(0, side, 2), 0], _SURFACE))
    names = distractors.LINES + ("wave", "spiral") * (kind == "empty")
    names += () if is_traced else distractors.PATCHES * (1 + 2 * (style.sigma > 0.08))
    names += () if is_traced else distractors.PATTERNS
    palette = rng.choice(names, rng.integers(1, 4))
    if usual < 60 and not is_traced and rng.random() < (0.75 if kind == "crowded" else 0.5):
        palette = np.r_[palette, ["shrub"] * rng.integers(3, 12)]  # Sparse stems in undergrowth.
    if style.n_sites:
        palette = np.r_[palette, ["speck"] * 3]
    count = round(log_uniform(rng, 0.6, 6 if kind in ("single", "sweep") else 24))
    count = 1 if kind == "empty" and rng.random() < 0.3 else count
    count *= kind == "empty" or rng.random() < (0.3 if kind == "surfaces" else 0.7)
    count = int(rng.integers(10, 40)) if kind == "crowded" else count
    budget = 2500.0 if kind == "crowded" else 1000.0
    # A room or a tunnel holds small things of its own.
    is_furnished = kind == "single" and not is_traced and rng.random() < 0.3
    for name in rng.choice(palette, count):
        sigma = style.sigma if is_traced or name == "speck" else style.sigma * rng.uniform(0.5, 1.5)
        n = usual * (1 if is_traced else log_uniform(rng, 0.3, 3))
        if name in distractors.PATCHES:
            flat, label = distractors.draw_patch(rng, name, int(n) + 3, sigma), _PATCH
        elif name in distractors.PATTERNS:
            flat = distractors.draw_pattern(rng, name, n / 6, sigma)
            label = _PATCH if name == "array" else _LINE
        else:
            path, label = distractors.draw_line(rng, name), _LINE
            path *= log_uniform(rng, 0.1, 0.6) if rng.random() < 0.15 + 0.5 * is_traced else 1
            flat = distractors.sample_line(rng, path, n / 6, 1200, style.is_evenly_spaced)
            flat = flat + min(sigma, 0.15) * noise(rng, len(flat))
        centre = complex(*rng.uniform(-2, side + 2, 2))
        if is_furnished:
            flat = flat * log_uniform(rng, 0.03, 0.5) / np.abs(flat).max(initial=1e-9)
        if canvas.curves and (is_furnished or rng.random() < 0.15 + 0.4 * is_traced):
            vertices = canvas.curves[rng.integers(len(canvas.curves))][:, :2] @ [1, 1j]
            outward = rng.uniform(0, 1 if is_furnished else 2)
            centre = vertices.mean() + outward * (rng.choice(vertices) - vertices.mean())
        depth = flat.real.std() * (name != "array") if label == _PATCH else sigma
        canvas.parts.append((canvas.placed(depth, centre, flat)[0], label))
        if (budget := budget - len(flat)) < 0:
            break


def _recorded(
    canvas: _Canvas, points: Floats, labels: Ints, pixel: float, is_clean: bool
) -> tuple[Floats, Ints, float]:
    """Add even clutter, cut the scene to a frame, and round it to the step that is returned."""
    rng = canvas.rng
    low, high = points.min(axis=0), points.max(axis=0)
    if not is_clean and not pixel and rng.random() < 0.6:
        ratio = log_uniform(rng, 0.02, 5 if canvas.style.sigma < 0.06 else 1.5)
        n = int(min(len(points) * ratio, max(1200, len(points) / 10)))
        margin = rng.uniform(0, 0.2) * (high - low)
        points = np.vstack([points, rng.uniform(low - margin, high + margin, (n, 3))])
        labels = np.r_[labels, np.full(n, _CLUTTER)]
    if len(canvas.curves) > 2 and rng.random() < 0.25:
        cuts = rng.uniform(0, 0.3, (2, 3)) * (high - low) * [1, 1, 0]
        is_kept = ((low + cuts[0] <= points) & (points <= high - cuts[1]))[:, :2].all(axis=1)
        if is_kept.sum() >= 20:
            points, labels = points[is_kept], labels[is_kept]
    if step := pixel or log_uniform(rng, 0.015, 0.42) * (rng.random() < 0.15):
        is_dense = canvas.style.n_points > 60 and "curve" not in canvas.shapes
        step = pixel or (step if is_dense else min(step, 4 * canvas.style.sigma + 0.02))
        points = (points / step).round() * step
    if pixel:
        rows = np.unique(points, axis=0, return_index=True)[1]
        points, labels = points[rows], labels[rows]
    return points, labels, step


def _told(rng: Generator, curves: Floats, family: str, is_counted: bool) -> dict[str, Any]:
    told: dict[str, Any] = {"n_curves": len(curves)} if is_counted else {}
    if rng.random() < {"circle": 0.7, "ellipse": 0.45, "free": 0.15}[family]:
        told["shape"] = "curve" if family == "free" else family
    if rng.random() < 0.35:
        sides = np.linalg.norm(curves - np.roll(curves, 1, axis=1), axis=2)
        radii = sides.sum(axis=1) / (2 * np.pi) if len(curves) else np.ones(1)
        low, high = log_uniform(rng, 1.15, 4), log_uniform(rng, 1.15, 4)
        told["radius"] = (float(radii.min() / low), float(radii.max() * high))
    return told

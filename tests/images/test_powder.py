"""Diffraction patterns, as they come from a detector."""

import numpy as np
import pytest
import tifffile

from cecx.geometry.projection import hausdorff
from cecx.images.curves import curves_in
from cecx.images.rings.conics import coefficients_of
from cecx.images.rings.planes import planes_of
from cecx.images.rings.powder.cones import Cones
from cecx.images.rings.powder.unrolled import unrolled
from cecx.simulation.ellipses.exact import powder_pattern

pytestmark = pytest.mark.filterwarnings("ignore::cecx.errors.Notice")


def n_matches(found, rings, tolerance):
    """For each true ring, how many curves lie on it."""
    traces = [curve.trace() for curve in found]
    return [
        sum(
            hausdorff(trace, ring) < tolerance
            for trace in traces
            if abs(np.ptp(trace, axis=0) - np.ptp(ring, axis=0)).max() < 20
        )
        for ring in rings
    ]


@pytest.mark.parametrize(
    ("settings", "tolerance"),
    [
        ({"tilt": 25}, 0.3),
        ({"height": 0.6}, 0.7),
        ({"spacing": 10}, 0.5),
        ({"width": 3}, 0.7),
        ({"beam": 0.05 + 0.1j}, 2),
    ],
    ids=["tilted", "faint", "spotty", "broad", "in a corner"],
)
def test_each_ring_is_found_once(settings, tolerance):
    pattern = powder_pattern(np.random.default_rng(0), 400, n_rings=6, **settings)
    found = curves_in(pattern.pixels)
    assert n_matches(found, pattern.rings, tolerance) == [1] * len(found) == [1] * 6


@pytest.mark.parametrize(
    ("kind", "gap"),
    [("i4", -1), ("u4", 2**32 - 1), ("u2", 2**16 - 1), ("u2", 0), ("f4", np.nan), ("f8", -2.0)],
)
def test_gaps_are_masked_whatever_marks_them(kind, gap):
    y, x = np.mgrid[:260, :260]
    offsets = np.hypot(x - 128.3, y - 133)[..., None] - [30, 55, 80, 105]
    light = 20 + 200 * np.exp(-0.5 * (offsets / 1.5) ** 2).sum(axis=2)
    image = np.random.default_rng(0).poisson(light).astype(kind)
    image[70:80], image[:, 170:177] = gap, gap
    assert (planes_of(image).is_valid == (image != gap) & ~np.isnan(image)).all()
    found = sorted(curves_in(image), key=lambda curve: curve.length)
    assert [one.describe()["radius"] for one in found] == pytest.approx([30, 55, 80, 105], abs=0.05)
    assert {curve.shape for curve in found} == {"circle"}


def test_dark_rings_on_film_are_found():
    pattern = powder_pattern(np.random.default_rng(0), 190, n_rings=4)
    film = np.uint8(255 - 200 * (pattern.pixels / np.quantile(pattern.pixels, 0.99)).clip(0, 1))
    assert n_matches(curves_in(film), pattern.rings, 0.7) == [1] * 4


def test_ceria_gives_its_rings_from_the_detectors_file(public_data):
    found = curves_in(tifffile.imread(public_data("measured/original/CeO2_Pilatus1M.tif")))
    counts = n_matches(found, np.load(public_data("measured/points/diffraction.npz"))["curves"], 2)
    assert max(counts) == 1
    assert sum(counts) >= 15


def test_a_ring_its_ellipse_and_its_row_of_the_unrolled_image_agree():
    cones = Cones(np.array([50.2, 47.0, 0.03, -0.02, 1e-3, -2e-3]), 1.2, 100.0)
    angles = np.linspace(0, 2 * np.pi, 50)
    points = cones.points(np.full(50, 30.0), angles)
    assert cones.polar(points)[0] == pytest.approx(30)
    [[centre, *axes]] = coefficients_of(cones.ellipses(np.array([30.0])))
    assert np.hypot(*np.linalg.solve(axes, (points - centre).T)) == pytest.approx(1)
    radii = cones.polar(np.mgrid[:100, :100][::-1].reshape(2, -1).T)[0].reshape(100, 100)
    planes = planes_of(radii)._replace(compressed=np.float32(radii[None]))
    assert np.abs(unrolled(planes, cones).values[:, 10:35] - np.arange(10, 35)).max() < 0.03

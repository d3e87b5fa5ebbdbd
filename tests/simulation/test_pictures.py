import numpy as np
import pytest
from scipy import ndimage

from cecx.geometry.depth import distances_to_edges
from cecx.simulation.pictures.scenes import KINDS, draw_picture


@pytest.mark.parametrize("kind", KINDS)
def test_a_seed_fixes_a_picture_and_its_edges_lie_on_its_labels(kind):
    steeper = []
    for seed in range(8):
        picture, again = (
            draw_picture(np.random.default_rng(seed), (80, 96), 20, kind) for _ in "ab"
        )
        assert np.array_equal(picture.pixels, again.pixels)
        assert picture.pixels.shape[:2] == picture.labels.shape == (80, 96)
        if (is_edge := distances_to_edges(picture.labels) < 1).any():
            slopes = ndimage.gaussian_gradient_magnitude(np.atleast_3d(picture.pixels).mean(2), 0.8)
            steeper.append(np.median(slopes[is_edge]) / np.median(slopes[~is_edge]).clip(0.01))
    assert np.median(steeper) > 1.1


def test_depths_are_near_the_exact_distances():
    y, x = np.mgrid[:90, :90]
    inside = np.hypot(x - 44.3, (y - 45) * 1.3) < 38
    exact = ndimage.distance_transform_edt(inside) - 0.5
    np.testing.assert_allclose(distances_to_edges(inside)[inside], exact[inside], 0.05, 0.6)

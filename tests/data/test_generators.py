import numpy as np
import pytest
from scipy.spatial.distance import cdist

from cecx.data.generators import generate, generators
from cecx.data.generators.curves import scene_coefficients
from cecx.errors import InputError
from cecx.families.curve import ClosedCurve


@pytest.mark.parametrize("name", generators())
def test_a_generator_depends_on_its_seed_alone(name):
    assert generate(name, 1).digest() == generate(name, 1).digest() != generate(name, 2).digest()


@pytest.mark.parametrize(
    ("order", "length", "size"), [(1, 0.67, 128), (3, 1.9, 256), (4, 2.4, 256)]
)
def test_scenes_follow_the_recipe(order, length, size):
    curves = [
        ClosedCurve(a, 0.005, 16)
        for a in scene_coefficients(np.random.default_rng(3), 2, order, False)
    ]
    traces, data = (
        [curve.trace(2000) for curve in curves],
        generate("curves", 3, {"curves": 2, "order": order}),
    )
    assert [curve.describe()["length"] for curve in curves] == pytest.approx([length] * 2, rel=1e-3)
    assert cdist(*traces).min() > 0.039
    assert np.bincount(data.truth).tolist() == [size, size]
    misses = cdist(data.points[data.truth == 1], traces[1]).min(axis=1)
    assert np.sqrt(np.mean(misses**2)) == pytest.approx(0.005, rel=0.2)


def test_the_stream_crosses_in_the_middle_and_returns():
    data = generate("crossing-stream")
    for tick, centre in ((0, [0.1, 0.9]), (125, [0.5, 0.5]), (250, [0.9, 0.1]), (499, [0.1, 0.9])):
        rows = slice(22 * tick, 22 * tick + 22)
        assert data.points[rows][data.truth[rows] == 0].mean(axis=0) == pytest.approx(
            centre, abs=0.02
        )
    assert np.mean(data.truth == -1) == pytest.approx(2 / 22, abs=0.01)


@pytest.mark.parametrize("settings", [{"points": 10**12}, {"points": 10**7, "dimension": 1000}])
def test_too_many_points_are_refused(settings):
    with pytest.raises(InputError, match=r"50,?000,?000"):
        generate("ball", 0, settings)


def test_a_calibrated_scene_has_its_length_gap_harmonics_and_roundness():
    recipe = {"length": 1.9, "gap": 0.15, "falloff": 2, "roundness": (0.5, 0.7), "spread": 0.4}
    scene = scene_coefficients(np.random.default_rng(0), 3, 2, False, **recipe)
    curves = [ClosedCurve(a, 0.005, 16) for a in scene]
    traces = [curve.trace(2000) for curve in curves]
    assert min(cdist(traces[i], traces[i - 1]).min() for i in range(3)) > 0.149
    for a, curve in zip(scene, curves, strict=True):
        assert curve.describe()["length"] == pytest.approx(1.9, rel=1e-3)
        assert np.linalg.norm(a[1:3]) == pytest.approx(4 * np.linalg.norm(a[3:]))
        minor, major = np.linalg.eigvalsh(a[1:].T @ a[1:])
        assert 0.5 <= minor / major <= 0.7
    with pytest.raises(InputError, match=r"roundness from 0\.9 to 0\.1"):
        generate("curves", 0, {"roundness": [0.9, 0.1]})

"""`cecx tubes` on drawn forests of a tenth of a hectare and of a whole one, read from LAZ."""

import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import laspy
import numpy as np
from joblib.externals.loky import get_reusable_executor
from scipy.spatial import KDTree

from cecx import TubeFinder
from cecx.data.reading import ReadOptions
from cecx.data.reading.clouds import read_cloud
from cecx.simulation.scans import draw_plot
from cecx.support.arrays import Floats
from scripts.bench.measure import Row, in_own_process

_STEMS_PER_HECTARE, _DENSITY = 500, 2050.0  # These give 20 million points on a hectare.


def rows() -> Iterator[Row]:
    TubeFinder(ground=True).fit(draw_plot(np.random.default_rng(0), 4, 2).points)  # Compile.
    rates = []
    for hectares in (0.1, 1.0):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "plot.laz"
            count, truth = _write(path, hectares)
            (cpu, _, found), peak = in_own_process(partial(_survey, path, 1))
            (_, wall, _), _ = in_own_process(partial(_survey, path, 2))
        what, is_whole = f"{count:,} points on {hectares:g} ha", hectares == 1
        n_right = int((KDTree(found).query(truth)[0] < 0.05).sum())
        yield Row(f"{what}: CPU seconds, on one worker", cpu)
        yield Row(f"{what}: seconds on the clock, on two", wall, 120 if is_whole else None)
        yield Row(f"{what}: GB", peak / 1e9, 4)
        detail = f"{n_right} of {len(truth)} stems, and {len(found) - n_right} wrong"
        yield Row(f"{what}: F1", 2 * n_right / (len(truth) + len(found)), detail=detail)
        rates.append(cpu / count)
    yield Row("Time for each point, on the hectare over the tenth", rates[1] / rates[0], 1.25)


def _write(path: Path, hectares: float) -> tuple[int, Floats]:
    """Return the count of points, and each stem's x, y and radius."""
    rng, n_stems = np.random.default_rng(0), round(_STEMS_PER_HECTARE * hectares)
    plot = draw_plot(rng, 100 * hectares**0.5, n_stems, density=_DENSITY, n_shrubs=n_stems, top=25)
    scan = laspy.LasData(laspy.LasHeader(point_format=0))
    scan.header.scales = np.full(3, 0.001)
    scan.x, scan.y, scan.z = plot.points.T
    scan.write(path)
    circles = [tube.at(level) for tube, level in zip(plot.tubes, plot.levels, strict=True)]
    return len(plot.points), np.array([[*centre[:2], radius] for centre, radius in circles])


def _survey(path: Path, n_jobs: int) -> tuple[float, float, Floats]:
    cpu, wall = time.process_time(), time.perf_counter()
    finder = TubeFinder(ground=True, at=1.3, n_jobs=n_jobs).fit(
        read_cloud(path, ReadOptions()).points
    )
    get_reusable_executor().shutdown()  # Or this process would wait for its idle workers.
    found = np.array([[*tube.centre[:2], tube.radius] for tube in finder.tubes_])
    return time.process_time() - cpu, time.perf_counter() - wall, found

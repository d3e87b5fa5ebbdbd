"""`cecx tubes` on drawn forests of a tenth of a hectare and of a whole one, read from LAZ."""

import multiprocessing
import resource
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import laspy
import numpy as np
from joblib.externals.loky import get_reusable_executor
from scipy.spatial import KDTree

from cecx import TubeFinder
from cecx.data.reading import ReadOptions
from cecx.data.reading.clouds import read_cloud
from cecx.simulation.scans import draw_plot
from cecx.support.arrays import Floats
from scripts.bench.measure import Row, in_own_process, peak_resident

_STEMS_PER_HECTARE, _DENSITY = 500, 2050.0  # These give 20 million points on a hectare.


class _Run(NamedTuple):
    cpu: float  #: Of all the processes.
    wall: float
    worker_bytes: int  #: The sum of the workers' peaks.
    found: Floats


def rows(hectares: float = 1.0) -> Iterator[Row]:
    """Survey a tenth of the area on one worker, and the whole of it on two."""
    TubeFinder(ground=True).fit(draw_plot(np.random.default_rng(0), 4, 2).points)  # Compile.
    rates = []
    for area, n_jobs in ((hectares / 10, 1), (hectares, 2)):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "plot.laz"
            count, truth = _write(path, area)
            run, peak = in_own_process(partial(_survey, path, n_jobs))
        what = f"{count:,} points on {area:g} ha"
        n_right = int((KDTree(run.found).query(truth)[0] < 0.05).sum())
        yield Row(f"{what}: CPU seconds", run.cpu, detail=f"Workers: {n_jobs}")
        if n_jobs > 1:
            yield Row(f"{what}: seconds on the clock", run.wall, 120)
        peak += run.worker_bytes
        yield Row(f"{what}: GB", peak / 1e9, 4, detail="The sum of each process's peak")
        detail = f"{n_right} of {len(truth)} stems, and {len(run.found) - n_right} wrong"
        yield Row(f"{what}: F1", 2 * n_right / (len(truth) + len(run.found)), detail=detail)
        rates.append(run.cpu / count)
    yield Row("CPU time for each point, on the whole over the tenth", rates[1] / rates[0], 1.25)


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


def _survey(path: Path, n_jobs: int) -> _Run:
    cpu, wall = time.process_time(), time.perf_counter()
    points = read_cloud(path, ReadOptions()).points
    finder = TubeFinder(ground=True, at=1.3, n_jobs=n_jobs).fit(points)
    cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
    worker_bytes = sum(peak_resident(child.pid) for child in multiprocessing.active_children())
    get_reusable_executor(reuse=True).shutdown()  # Workers are counted only once they have ended.
    workers = resource.getrusage(resource.RUSAGE_CHILDREN)
    found = np.array([[*tube.centre[:2], tube.radius] for tube in finder.tubes_])
    return _Run(cpu + workers.ru_utime + workers.ru_stime, wall, worker_bytes, found)

"""Compile the kernels once, a few at a time, so that parallel tests only load them."""

from functools import partial
from importlib.util import find_spec

import numpy as np
from joblib import Parallel, delayed

import cecx
from cecx.data.generators import generate
from cecx.fitting.methods import build


def compile_methods(*names: str) -> None:
    for name in names:
        build(name, {"n_clusters": 2}).fit(np.random.default_rng(0).random((100, 2)))


def compile_finders() -> None:
    points = generate("field", seed=0, settings={"kind": "lobed", "curves": 2}).points
    cecx.CurveFinder().fit(points)


def compile_images() -> None:
    if not find_spec("onnxruntime"):  # The newest Python is tested without the images extra.
        return
    y, x = np.mgrid[:80, :80]
    image = np.random.default_rng(0).normal(1.0 * (np.hypot(x - 40, y - 40) < 20), 0.02)
    cecx.outline_image(image)
    cecx.find_in_image(image)


if __name__ == "__main__":
    jobs = (
        compile_finders,
        compile_images,
        partial(compile_methods, "mcec", "afcec", "gmm", "ucec", "pam", "clarans"),
        partial(compile_methods, "stream-cec", "recursive-uniform"),
    )
    Parallel(2)(delayed(job)() for job in jobs)

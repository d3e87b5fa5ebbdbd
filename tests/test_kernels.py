"""Kernels on a machine where things go wrong."""

import os
import subprocess
import sys

import numba
import numpy as np
import pytest
from numba.core import event

from cecx.support import compiled

SOURCE = """
from cecx.support.compiled import inner_kernel, kernel

@inner_kernel
def times(x, factor):
    return x * factor

@kernel
def total(values):
    return times(values[0], 2) + times(values[1], len(values))

@kernel
def clear(pair):
    pair[0][:] = 0.0
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Define the kernels anew, as another process would, with their cache beside them."""
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "tiny.py").write_text(SOURCE)

    def again():
        sys.modules.pop("tiny", None)
        return __import__("tiny")

    yield again
    sys.modules.pop("tiny", None)


def compiles(function):
    with event.install_recorder("numba:compile") as recorder:
        assert function(np.array([1.0, 2.0])) == 6
    return bool(recorder.buffer)


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_cache_file_that_is_cut_short_is_made_again(load, tmp_path, suffix):
    assert compiles(load().total)
    [path] = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(path.read_bytes()[:40])
    assert compiles(load().total)
    assert not compiles(load().total)


def test_a_cache_that_cannot_be_written_is_no_error(load, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    total = load().total
    monkeypatch.setattr(os, "replace", full)
    assert compiles(total)


def test_a_read_only_array_needs_no_second_compilation(load):
    tiny, values = load(), np.array([1.0, 2.0])
    tiny.total(values)
    values.flags.writeable = False
    assert not compiles(lambda _: tiny.total(values))
    with pytest.raises(ValueError, match="read-only"):
        tiny.clear((values, 1))


def test_every_method_works_without_the_compiler():
    code = """
import numpy as np, cecx
points = np.random.default_rng(0).normal(np.repeat([[0, 0], [9, 9]], 12, axis=0))
models = [method(2, n_init=1) for method in (cecx.CEC, cecx.GMM, cecx.UCEC, cecx.KMedoids)]
models += [cecx.AfCEC(2, n_init=1), cecx.MCEC(2, order=1, segments=4, init="random", n_init=1)]
for model in models:
    labels = model.set_params(random_state=0).fit_predict(points)
    assert len(set(labels[:12])) == 1 and labels[0] != labels[-1], model
cecx.StreamCEC(2).fit(points)
"""
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()


# Each makes numba look like a later release. The renamed method still serves numba itself.
LATER_RELEASES = {
    "an unknown version": "numba.version_info = numba.version_info._replace(short=(9, 0))",
    "a renamed method": """
import inspect
from numba.core import codegen
old, new = "_finalize_final_module", "_finish"
for cls in vars(codegen).copy().values():
    for name, method in list(vars(cls).items()) if inspect.isclass(cls) else ():
        if inspect.isfunction(method) and old in method.__code__.co_names:
            names = tuple(new if used == old else used for used in method.__code__.co_names)
            method.__code__ = method.__code__.replace(co_names=names)
        if name == old:
            setattr(cls, new, method)
            delattr(cls, old)
""",
}
FALLBACK = """
import pathlib, pickle, sys, numpy as np, pytest, tiny, cecx
assert "cecx.support.dispatch" not in sys.modules
values = np.array([1.0, 2.0])
assert pickle.loads(pickle.dumps(tiny.total))(values) == 6
values.flags.writeable = False
with pytest.raises(ValueError, match="read-only"):
    tiny.clear((values, 1))
[index] = pathlib.Path().rglob("*total*.nbi")
index.write_bytes(index.read_bytes()[:40])
del sys.modules["tiny"]
assert __import__("tiny").total(values) == 6
"""
FIT = """
points = np.random.default_rng(0).normal(np.repeat([[0, 0], [9, 9]], 12, axis=0))
labels = cecx.KMedoids(2).fit_predict(points)
assert len(set(labels[:12])) == len(set(labels[12:])) == 1 and labels[0] != labels[-1]
"""


@pytest.mark.parametrize("change", LATER_RELEASES)
def test_a_numba_with_other_internals_is_used_through_its_public_interface(change, tmp_path):
    (tmp_path / "tiny.py").write_text(SOURCE)
    code = f"import numba\n{LATER_RELEASES[change]}\n{FALLBACK}{FIT * ('renamed' in change)}"
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", code], env=environment, cwd=tmp_path, capture_output=True
    )
    assert done.returncode == 0, done.stderr.decode()


def test_a_tested_numba_gets_the_quicker_compiler():
    """Or else a slip in that module would only show as a slow first run."""
    if (0, 61) <= numba.version_info.short <= (0, 68):
        assert compiled.entry_point.__module__ == "cecx.support.dispatch"

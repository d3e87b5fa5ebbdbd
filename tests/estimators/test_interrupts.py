"""Ctrl-C stops every estimator, and a long fit shows its progress."""

import os
import signal
import threading

import numpy as np
import pytest

import cecx
from cecx.estimators.base import Labeller
from cecx.search import progress
from cecx.search.restarts import best_of

POINTS = np.random.default_rng(0).normal(size=(4000, 2))
ESTIMATORS = [
    found
    for found in (getattr(cecx, name) for name in cecx.__all__)
    if isinstance(found, type) and issubclass(found, Labeller)
]


def interrupt_as_numba_does(*_, **__):
    raise SystemError("returned a result with an exception set") from KeyboardInterrupt()


def test_an_interrupt_in_a_kernel_is_no_failed_start():
    with pytest.raises(KeyboardInterrupt):
        best_of(interrupt_as_numba_does, [1, 2])


def test_another_system_error_is_a_failed_start():
    outcomes = iter([None, (1.0, "found")])

    def start(_):
        if outcome := next(outcomes):
            return outcome
        raise SystemError("broken")

    assert best_of(start, [1, 2]).first_error == "SystemError: broken"


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_every_estimator_passes_an_interrupt_on(estimator, monkeypatch):
    monkeypatch.setattr(estimator, "check_settings", interrupt_as_numba_does)
    with pytest.raises(KeyboardInterrupt):
        estimator().fit(POINTS)


@pytest.mark.filterwarnings("ignore::cecx.errors.DataWarning")
def test_a_real_signal_stops_mcec():
    cecx.MCEC(1, order=1, n_init=1).fit(POINTS[:50])  # The signal should meet compiled kernels.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            cecx.MCEC(3, order=4, init="random", n_init=500).fit(POINTS)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)


@pytest.mark.filterwarnings("ignore::cecx.errors.DataWarning")
@pytest.mark.parametrize("verbose", [False, True])
def test_a_long_fit_shows_its_progress_if_asked(verbose, monkeypatch, capsys):
    monkeypatch.setattr(progress, "QUIET_SECONDS", 0.0)
    cecx.MCEC(1, order=1, n_init=2, verbose=verbose, random_state=0).fit(POINTS[:50])
    assert ("of 2 starts done" in capsys.readouterr().err) == verbose

"""The judge of tubes, and its training."""

from pathlib import Path

import numpy as np
import pytest
from scipy.special import expit

from cecx.simulation.surveys import OTHERS, PLOTS
from cecx.tubes import judging
from cecx.tubes.traits import Traits

# The training commands are not installed, so they are imported from the checkout.
with pytest.MonkeyPatch.context() as patch:
    patch.syspath_prepend(Path(__file__).parents[2])
    from training.tubes.__main__ import as_json
    from training.tubes.examples import Example, reported_tubes
    from training.tubes.fitting import fit_judge


def test_training_recovers_two_known_gates():
    rng = np.random.default_rng(0)
    traits = rng.normal(size=(2000, len(Traits._fields)))
    columns = Traits(*traits.T)
    chances = expit(3 * columns.evidence + 1) * expit(2 - 3 * columns.clumping)
    judge = fit_judge(list(map(Example, traits, rng.random(len(traits)) < chances)), rng)
    fitted = [judge.probability(judge.log_odds(Traits(*row))) for row in traits]
    assert np.abs(fitted - chances).mean() < 0.05


def test_the_shipped_weights_are_as_training_writes_them():
    assert as_json(judging.shipped_judge()) == judging.SHIPPED.read_text("utf-8")


@pytest.mark.parametrize("kind", range(len(PLOTS + OTHERS)))
def test_sure_tubes_in_a_new_survey_are_true(kind):
    pairs = reported_tubes([7, 7, kind], judging.shipped_judge())
    assert any(truth is not None and tube.probability > 0.5 for tube, truth in pairs)
    assert all(truth is not None for tube, truth in pairs if tube.probability > 0.99)

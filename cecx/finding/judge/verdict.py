"""Ask the judge about some candidates."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from cecx.finding.fit.candidate import Candidate
from cecx.finding.judge.layout import Singles
from cecx.finding.judge.network import VERDICTS, Weights, scores_of, shipped_weights

#: The log odds of a sure curve, a probability of 0.95.
SURE = 3.0
# A reason is given when the search has ended. By then it has bettered about nine in ten poor fits,
# so that reason has become less likely by this logarithm.
_AFTER_SEARCH = np.array([-2.3 * (name == "poor fit") for name in VERDICTS[1:]])


class Verdict(NamedTuple):
    log_odds: float  #: That the candidate is a real curve, and in its right place.
    #: The probability that it lies along a real curve, well or poorly, so that a better fit may.
    promise: float
    doubt: str  #: The likeliest of the other ``VERDICTS``.


#: From candidates, their unrolled views and their summaries to the logits of ``VERDICTS``.
#: Training puts one that knows the truth in the network's place.
Judge = Callable[[Sequence[Candidate], Singles, Singles], Singles]


def learned_judge(weights: Weights | None = None) -> Judge:
    chosen = weights or shipped_weights()
    return lambda _, unrolled, summaries: scores_of(unrolled, summaries, chosen)


def verdicts_of(scores: Singles) -> list[Verdict]:
    others = np.logaddexp.reduce(scores[:, 1:], axis=1)
    total = np.logaddexp(scores[:, 0], others)
    promises = np.exp(np.logaddexp(scores[:, 0], scores[:, 1]) - total)
    doubts = [VERDICTS[1 + number] for number in (scores[:, 1:] + _AFTER_SEARCH).argmax(axis=1)]
    return list(map(Verdict, (scores[:, 0] - others).tolist(), promises.tolist(), doubts))

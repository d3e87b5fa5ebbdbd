"""Fit the judge's gates by maximum likelihood, with each trait's direction fixed."""

import numpy as np
from numpy.random import Generator
from scipy.optimize import minimize
from scipy.special import expit, log_expit, logit

from cecx.support.arrays import Floats
from cecx.tubes.judging import Judge
from cecx.tubes.traits import Traits
from training.tubes.examples import Example

_N_GATES, _STARTS = 5, 4
# More of these speaks for a tube, and more of any other trait against it.
_FOR = ("evidence", "contrast", "curvature", "coverage", "has_peers")
# On the squared weights of standardised traits. A real scan differs from the drawn ones in some
# trait or other, so no gate should hang on a fine point of one.
_RIDGE = 1.0


def undecided_judge() -> Judge:
    """Even odds for everything."""
    count = len(Traits._fields)
    return Judge(np.zeros((2, count)), np.zeros((count, 1)), np.zeros(1))


def fit_judge(examples: list[Example], rng: Generator) -> Judge:
    traits, is_tube = map(np.array, zip(*examples, strict=True))
    bounds = np.quantile(traits, [0.002, 0.998], axis=0)
    traits = np.clip(traits, *bounds)
    means = traits.mean(axis=0)
    scales = traits.std(axis=0) * np.where(np.isin(Traits._fields, _FOR), 1, -1)
    terms = np.column_stack([(traits - means) / scales, np.ones(len(traits))])

    def loss(flat: Floats) -> tuple[float, Floats]:
        weights = flat.reshape(-1, _N_GATES)
        gates = terms @ weights
        passed = np.minimum(log_expit(gates).sum(axis=1), -1e-12)
        failed = np.log(-np.expm1(passed))
        gradient = terms.T @ (
            np.where(is_tube, -1, np.exp(passed - failed))[:, None] * expit(-gates)
        )
        gradient[:-1] += 2 * _RIDGE * weights[:-1]
        penalty = _RIDGE * (weights[:-1] ** 2).sum()
        return penalty - np.where(is_tube, passed, failed).sum(), gradient.ravel()

    n_weights = len(means) * _N_GATES
    limits = [(0, None)] * n_weights + [(None, None)] * _N_GATES
    starts = np.hstack([rng.exponential(0.2, (_STARTS, n_weights)), np.ones((_STARTS, _N_GATES))])
    fits = [minimize(loss, s, jac=True, bounds=limits, options={"maxiter": 300}) for s in starts]
    best = min(fits, key=lambda fit: fit.fun).x.reshape(-1, _N_GATES)
    weights = best[:-1] / scales[:, None]
    return Judge(bounds, weights, best[-1] - means @ weights)


def calibrated(judge: Judge, probabilities: Floats, is_tube: Floats) -> Judge:
    """Platt's scaling, drawn a little toward no change, since few reported tubes are false."""
    log_odds = logit(np.clip(probabilities, 1e-12, 1 - 1e-12))

    def loss(line: Floats) -> float:
        margins = (line[0] * log_odds + line[1]) * (2 * is_tube - 1)
        return float(((line - [1, 0]) ** 2).sum() - log_expit(margins).sum())

    slope, intercept = minimize(loss, [1.0, 0.0]).x
    return judge._replace(calibration=(float(slope), float(intercept)))

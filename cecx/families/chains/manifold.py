"""What closed curves and tori share: a Fourier map with round noise, fitted as a chain."""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.random import Generator

from cecx.errors import InputError
from cecx.families.base import Density
from cecx.families.chains import likelihood
from cecx.geometry.fourier import Cells
from cecx.numerics.sample import Sample
from cecx.support.arrays import Floats

#: The most coefficients in one curve or torus, since BFGS holds a square matrix of that side.
MAX_COEFFICIENTS = 4000
# As a share of the data's scale. A chain's variances square it, and must stay above rounding.
_LEAST_SIGMA = 1e-7
# The steps of BFGS in one fit, which fall above three dimensions. There each step is costly, and
# points that follow no curve use them all. Lloyd's method resumes a fit that was cut short.
_FEWEST_STEPS, _MOST_STEPS = 100, 300
_NO_FLOOR = np.empty(0)


@dataclass(frozen=True)
class Manifold(Density):
    """Points φ(s), for uniform s, plus normal noise. ``segments`` cut each parameter's range.

    ``coefficients`` has a row for each term of the basis and a column for each coordinate.
    """

    coefficients: Floats
    sigma: float
    segments: int

    @property
    @abstractmethod
    def cells(self) -> Cells:
        """The moments of the basis over the chain's cells."""

    @property
    def n_parameters(self) -> int:
        return self.coefficients.size + 1

    def log_density(self, points: Floats) -> Floats:
        points = np.ascontiguousarray(points, np.float64)
        return likelihood.log_density(
            points, self.cells, _parameters(self.coefficients, self.sigma)
        )

    def sample(self, n: int, rng: Generator) -> Floats:
        """Draw from the chain itself, so that samples agree with ``log_density``."""
        means, covariances, _ = self.cells
        n_features = self.coefficients.shape[1]
        spreads = np.einsum("ap,abj,bq->jpq", self.coefficients, covariances, self.coefficients)
        variances, axes = np.linalg.eigh(spreads)
        factors = axes * np.sqrt(variances.clip(0) + self.sigma**2)[:, None, :]
        cell = rng.integers(len(factors), size=n)
        noise = np.einsum("ipq,iq->ip", factors[cell], rng.standard_normal((n, n_features)))
        return (means.T @ self.coefficients)[cell] + noise

    def fitted(self, sample: Sample) -> tuple[Self, float]:
        """Descend to a nearby minimum of the cross-entropy, and return it with its value."""
        steps = max(_FEWEST_STEPS, _MOST_STEPS * 3 // max(sample.n_features, 3))
        start = self.cells, self.coefficients, self.sigma
        coefficients, sigma, value = fit_chain(sample, *start, max_steps=steps)
        return replace(self, coefficients=coefficients, sigma=sigma), value


def fit_chain(
    sample: Sample,
    cells: Cells,
    coefficients: Floats,
    sigma: float,
    floor: Floats = _NO_FLOOR,
    tolerance: float = 1e-5,
    max_steps: int = _MOST_STEPS,
) -> tuple[Floats, float, float]:
    """Run ``likelihood.descend``, and return the coefficients, sigma and the cross-entropy."""
    if coefficients.size > MAX_COEFFICIENTS:
        raise InputError(
            f"{coefficients.size:,} coefficients in one fit are past the limit of "
            f"{MAX_COEFFICIENTS:,}. Lower the order, or use fewer columns."
        )
    least_sigma = _LEAST_SIGMA * sample.domain.scale
    parameters = _parameters(coefficients, max(sigma, least_sigma))
    shares = sample.weights / sample.weights.sum()
    value = likelihood.descend(
        sample.points, shares, floor, cells, parameters, least_sigma, tolerance, max_steps
    )
    return parameters[:-1].reshape(coefficients.shape), math.exp(parameters[-1]), value


def _parameters(coefficients: Floats, sigma: float) -> Floats:
    parameters = np.empty(coefficients.size + 1)
    parameters[:-1], parameters[-1] = coefficients.ravel(), math.log(sigma)
    return parameters

"""Muon, the optimiser of Jordan and others: momentum, with each step made nearly orthogonal.

PyTorch's own takes no convolutions, and computes in a format that most processors only emulate.
"""

from collections.abc import Iterable

import torch
from torch import Tensor

# The published momentum, and the published polynomial of the Newton–Schulz iteration.
_MOMENTUM, _POLYNOMIAL, _N_ITERATIONS = 0.95, (3.4445, -4.7750, 2.0315), 5


class Muon(torch.optim.Optimizer):
    def __init__(self, parameters: Iterable[Tensor], lr: float, weight_decay: float) -> None:
        super().__init__(parameters, {"lr": lr, "weight_decay": weight_decay})

    def step(self) -> None:
        for group in self.param_groups:
            for weights in group["params"]:
                mean = self.state[weights].setdefault("mean", torch.zeros_like(weights))
                mean.lerp_(weights.grad, 1 - _MOMENTUM)
                direction = _orthogonal(weights.grad.lerp(mean, _MOMENTUM).flatten(1))
                weights.data.mul_(1 - group["lr"] * group["weight_decay"])
                weights.data.sub_(direction.view(weights.shape), alpha=group["lr"])


def _orthogonal(matrix: Tensor) -> Tensor:
    a, b, c = _POLYNOMIAL
    matrix = matrix / (matrix.norm() + 1e-12)
    for _ in range(_N_ITERATIONS):
        gram = matrix @ matrix.T
        matrix = a * matrix + (b * gram + c * gram @ gram) @ matrix
    return matrix

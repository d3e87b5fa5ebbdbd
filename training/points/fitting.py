"""Train the network on examples."""

import numpy as np
import torch
from torch.nn.functional import binary_cross_entropy_with_logits, cross_entropy

from cecx.finding.judge.layout import IS_CIRCLE, IS_ELLIPSE
from training.points.examples import Examples
from training.points.model import Network

# With this rate and decay, the weights forget in about a pass over the examples, which keeps them
# from learning single scenes by heart.
_BATCH, _RATE, _WEIGHT_DECAY = 256, 8e-3, 0.1
# The last passes take smaller steps, and this share of the conics, which outnumber free curves by
# nine to one.
_LAST_RATE, _LAST_CONICS = 2.5e-3, 0.3
# Whether a curve is real is what counts. What else it is only names the reason, and helps to learn.
_REASON_WEIGHT = 0.5
# Muon's usual momentum, and the polynomial whose five steps take singular values to about 1.
_MOMENTUM, _POLYNOMIAL = 0.95, (3.4445, -4.775, 2.0315)
# The rate rises over this share of the steps, and then falls in a straight line to zero.
_WARM_UP = 0.05


def train(
    network: Network, examples: Examples, n_sampled: int, n_epochs: int, is_last: bool = False
) -> None:
    """The first ``n_sampled`` examples did not come from a search.

    Hidden layers take Muon's steps (Jordan and others, 2024), and the rest AdamW's.
    """
    unrolled, summaries, verdicts = map(torch.from_numpy, examples)
    is_conic = summaries[:, IS_CIRCLE] + summaries[:, IS_ELLIPSE] > 0
    # A search yields too few free curves to learn from, so sampled ones count as if it had.
    is_sampled = is_conic & (torch.arange(len(verdicts)) < n_sampled)
    highest_rate, conic_share = (_LAST_RATE, _LAST_CONICS) if is_last else (_RATE, 1.0)
    hidden = {
        p: torch.zeros_like(p) for p in network.parameters() if min(p.shape) > 8 and p.ndim > 1
    }
    optimiser = torch.optim.AdamW([p for p in network.parameters() if p not in hidden], fused=True)
    network.train()
    for epoch in range(n_epochs):
        losses = []
        chosen = torch.nonzero(~is_conic | (torch.rand(len(verdicts)) < conic_share))[:, 0]
        n_batches = len(chosen) // _BATCH
        batches = chosen[torch.randperm(len(chosen))[: n_batches * _BATCH]].view(n_batches, _BATCH)
        for number, rows in enumerate(batches):
            # The network merges pairs of places, so a shift by one place is a new view to it.
            views = unrolled[rows].float().roll(number % 2, 1)
            scores = network(views, summaries[rows], is_sampled[rows])
            log_odds = scores[:, 0] - scores[:, 1:].logsumexp(1)
            loss = binary_cross_entropy_with_logits(log_odds, (verdicts[rows] == 0).float())
            network.zero_grad()
            (loss + _REASON_WEIGHT * cross_entropy(scores, verdicts[rows])).backward()
            done = (epoch + (number + 0.5) / n_batches) / n_epochs
            optimiser.param_groups[0]["lr"] = rate = highest_rate * min(done / _WARM_UP, 1 - done)
            optimiser.step()
            for matrix, momentum in hidden.items():
                _muon_step(matrix, momentum, rate)
            losses.append(loss.item())
        print(f"Epoch {epoch + 1} of {n_epochs}: loss {np.mean(losses):.4f}", flush=True)
    network.eval()


@torch.no_grad()
def _muon_step(matrix: torch.Tensor, momentum: torch.Tensor, rate: float) -> None:
    """PyTorch's own Muon works in bfloat16, which most processors only emulate."""
    assert matrix.grad is not None
    step = matrix.grad + _MOMENTUM * momentum.mul_(_MOMENTUM).add_(matrix.grad)
    step, (a, b, c) = step / (step.norm() + 1e-12), _POLYNOMIAL
    for _ in range(5):
        gram = step @ step.T
        step = a * step + (b * gram + c * gram @ gram) @ step
    # This factor gives the step the size that AdamW's would have.
    matrix.mul_(1 - rate * _WEIGHT_DECAY).sub_(step, alpha=rate * 0.2 * max(matrix.shape) ** 0.5)

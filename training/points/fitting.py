"""Train the network on examples."""

import numpy as np
import torch
from torch.nn.functional import binary_cross_entropy_with_logits, cross_entropy

from training.points.examples import Examples
from training.points.model import Network

_BATCH, _WEIGHT_DECAY = 128, 0.1
# Whether a curve is real is what counts. What else it is only names the reason, and helps to learn.
_REASON_WEIGHT = 0.5


def train(network: Network, examples: Examples, n_epochs: int, learning_rate: float) -> None:
    unrolled, summaries, verdicts = map(torch.from_numpy, examples)
    n_batches = len(verdicts) // _BATCH
    optimiser = torch.optim.AdamW(network.parameters(), weight_decay=_WEIGHT_DECAY, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, learning_rate, n_epochs * n_batches, pct_start=0.15
    )
    network.train()
    for epoch in range(n_epochs):
        losses = []
        for rows in torch.randperm(len(verdicts))[: n_batches * _BATCH].view(n_batches, _BATCH):
            scores, truth = network(unrolled[rows].float(), summaries[rows]), verdicts[rows]
            log_odds = scores[:, 0] - scores[:, 1:].logsumexp(1)
            loss = binary_cross_entropy_with_logits(log_odds, (truth == 0).float())
            optimiser.zero_grad()
            (loss + _REASON_WEIGHT * cross_entropy(scores, truth)).backward()
            torch.nn.utils.clip_grad_norm_(network.parameters(), 2.0)
            optimiser.step()
            schedule.step()
            losses.append(loss.item())
        print(f"Epoch {epoch + 1} of {n_epochs}: loss {np.mean(losses):.4f}", flush=True)
    network.eval()

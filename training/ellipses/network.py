"""The judge in PyTorch, and its training. ``cecx.images.rings.judge`` runs the same layers."""

import numpy as np
import torch
from torch import nn

from cecx.images.rings.features import N_SUMMARY, SECTOR_FEATURES
from training.ellipses.examples import Examples

_CHANNELS, _HIDDEN, _BATCH = 24, 64, 256
# Run the other way round, a curve has these features with the opposite sign.
_ODD = torch.tensor([-1.0 if name == "skew" else 1.0 for name in SECTOR_FEATURES])


class Judge(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.first = nn.Linear(3 * len(SECTOR_FEATURES), _CHANNELS, bias=False)
        self.context = nn.Linear(N_SUMMARY, _CHANNELS)
        self.second = nn.Linear(3 * _CHANNELS, _CHANNELS)
        self.third = nn.Linear(2 * _CHANNELS + N_SUMMARY, _HIDDEN)
        self.fourth = nn.Linear(_HIDDEN, _HIDDEN)
        self.last = nn.Linear(_HIDDEN, 2)

    def forward(self, sectors: torch.Tensor, summaries: torch.Tensor) -> torch.Tensor:
        values = (self.first(_with_neighbours(sectors)) + self.context(summaries)[:, None]).relu()
        values = self.second(_with_neighbours(values)).relu()
        pooled = torch.cat([values.mean(1), values.max(1).values, summaries], 1)
        return self.last(self.fourth(self.third(pooled).relu()).relu())


def _with_neighbours(values: torch.Tensor) -> torch.Tensor:
    return torch.cat([values.roll(1, 1), values, values.roll(-1, 1)], 2)


def trained(examples: Examples, seed: int, n_epochs: int) -> dict[str, np.ndarray]:
    """Return the weights, with each layer's inputs along the first axis."""
    torch.manual_seed(seed)
    torch.set_num_threads(1)
    sectors, summaries, targets = map(torch.from_numpy, examples)
    judge, n_batches = Judge(), len(targets) // _BATCH
    optimiser = torch.optim.AdamW(judge.parameters(), weight_decay=0.05)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 6e-3, n_epochs * n_batches)
    for _ in range(n_epochs):
        batches = torch.randperm(len(targets))[: n_batches * _BATCH].view(n_batches, _BATCH)
        for number, rows in enumerate(batches):
            seen = sectors[rows].flip(1) * _ODD if number % 2 else sectors[rows]
            # A little noise keeps the judge from relying on what only drawings have exactly.
            summary = summaries[rows] + 0.08 * torch.randn(_BATCH, N_SUMMARY)
            loss = nn.functional.binary_cross_entropy_with_logits(
                judge(seen, summary), targets[rows]
            )
            optimiser.zero_grad()
            loss.backward()
            optimiser.step()
            schedule.step()
    return {name: value.numpy().T.astype(np.float16) for name, value in judge.state_dict().items()}

"""The judge's network in PyTorch. ``cecx.finding.judge.network`` runs the same in NumPy."""

from collections.abc import Sequence

import numpy as np
import torch
from torch import nn

from cecx.finding.judge.context import N_CONTEXT
from cecx.finding.judge.layout import N_CHANNELS, N_SUMMARIES
from cecx.finding.judge.network import DILATIONS, VERDICTS, Weights

# With these widths a curve is judged in less time than it takes to fit.
_PLACE_WIDTH, _SUMMARY_WIDTH, _HEAD_WIDTH = 44, 96, 128


class Network(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.summaries = nn.Linear(N_SUMMARIES + N_CONTEXT, _SUMMARY_WIDTH)
        self.places = nn.Linear(N_CHANNELS, _PLACE_WIDTH)
        self.spread = nn.Linear(_SUMMARY_WIDTH, _PLACE_WIDTH)
        self.blocks = nn.ModuleList(nn.Linear(3 * _PLACE_WIDTH, _PLACE_WIDTH) for _ in DILATIONS)
        self.first = nn.Linear(2 * _PLACE_WIDTH + _SUMMARY_WIDTH, _HEAD_WIDTH)
        self.second = nn.Linear(_HEAD_WIDTH, _HEAD_WIDTH // 2)
        self.verdicts = nn.Linear(_HEAD_WIDTH // 2, len(VERDICTS))
        # Sampled examples have more real curves among them than a search meets. This layer takes up
        # that difference, and is not shipped.
        self.if_sampled = nn.Linear(_HEAD_WIDTH // 2, len(VERDICTS))
        self.dropout = nn.Dropout(0.1)

    def forward(
        self, unrolled: torch.Tensor, summaries: torch.Tensor, is_sampled: torch.Tensor
    ) -> torch.Tensor:
        whole = self.summaries(summaries).relu()
        state = (self.places(unrolled) + self.spread(whole)[:, None]).relu_()
        for number, (block, dilation) in enumerate(zip(self.blocks, DILATIONS, strict=True)):
            state = state.unflatten(1, (-1, 2)).sum(2) if number == 1 else state
            before, after = state.roll(dilation, 1), state.roll(-dilation, 1)
            mixed = torch.cat([state, before + after, (before - after).abs()], 2)
            state = (state + block(mixed)).relu_()
        pooled = torch.cat([state.mean(1), state.max(1).values, whole], 1)
        hidden = self.second(self.dropout(self.first(pooled).relu())).relu()
        return self.verdicts(hidden) + is_sampled[:, None] * self.if_sampled(hidden)

    def weights(self, is_sampled: bool = False) -> Weights:
        """Return them for judging in a search, or else as fitted to the sampled examples."""
        state = {name: value.numpy().copy() for name, value in self.state_dict().items()}
        for part in ("weight", "bias"):
            state[f"verdicts.{part}"] += is_sampled * state.pop(f"if_sampled.{part}")
        return {name: values[None] for name, values in state.items()}


def together(members: Sequence[Weights]) -> Weights:
    return {name: np.concatenate([each[name] for each in members]) for name in members[0]}

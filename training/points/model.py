"""The judge's network in PyTorch. ``cecx.finding.learned.judge.network`` runs the same in NumPy."""

import torch
from torch import nn

from cecx.finding.learned.judge.context import N_CONTEXT
from cecx.finding.learned.judge.network import DILATIONS, VERDICTS, Weights
from cecx.finding.learned.judge.view import N_CHANNELS, N_SUMMARIES

# With these widths a curve is judged in less time than it takes to fit.
_PLACE_WIDTH, _SUMMARY_WIDTH, _HEAD_WIDTH = 32, 64, 96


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
        self.dropout = nn.Dropout(0.1)

    def forward(self, unrolled: torch.Tensor, summaries: torch.Tensor) -> torch.Tensor:
        whole = self.summaries(summaries).relu()
        state = (self.places(unrolled) + self.spread(whole)[:, None]).relu()
        for block, dilation in zip(self.blocks, DILATIONS, strict=True):
            before, after = state.roll(dilation, 1), state.roll(-dilation, 1)
            state = (
                state + block(torch.cat([state, before + after, (before - after).abs()], 2))
            ).relu()
        pooled = torch.cat([state.mean(1), state.amax(1), whole], 1)
        return self.verdicts(self.second(self.dropout(self.first(pooled).relu())).relu())

    def weights(self) -> Weights:
        return {name: value.numpy().copy() for name, value in self.state_dict().items()}

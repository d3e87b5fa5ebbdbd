"""The network: a U-Net that gives each pixel's chance of being in an object, and its depth."""

import torch
from torch import Tensor, nn
from torch.nn import functional

# Channels at a half, a quarter, an eighth and a sixteenth of the input's resolution. Nothing runs
# at the full one, which keeps a megapixel near 0.3 s on one core.
_WIDTHS = (24, 48, 64, 96)
# Local contrast is measured over about 40 pixels, and faint parts gain at most this factor.
_CELL, _CELLS, _MOST_GAIN = 8, 5, 30


def _layer(inputs: int, outputs: int, side: int = 3, stride: int = 1) -> nn.Sequential:
    convolution = nn.Conv2d(inputs, outputs, side, stride, (side - 1) // 2, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))


class _Residual(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        self.layer = _layer(width, width)

    def forward(self, x: Tensor) -> Tensor:
        return x + self.layer(x)


def _stage(width: int, depth: int) -> list[nn.Module]:
    return [_Residual(width) for _ in range(depth)]


def _local_mean(x: Tensor) -> Tensor:
    coarse = functional.avg_pool2d(x, _CELL)
    coarse = functional.avg_pool2d(coarse, _CELLS, 1, _CELLS // 2, count_include_pad=False)
    return functional.interpolate(coarse, scale_factor=_CELL, mode="bilinear")


class Network(nn.Module):
    """From brightness, two colours and a polarity, to the log odds of an object, and the depth.

    The sides of the input are multiples of 16.
    """

    def __init__(self) -> None:
        super().__init__()
        a, b, c, d = _WIDTHS
        self.down = nn.ModuleList(
            [
                nn.Sequential(_layer(5, a, 4, 2), *_stage(a, 1)),
                nn.Sequential(_layer(a, b, 3, 2), *_stage(b, 1)),
                nn.Sequential(_layer(b, c, 3, 2), *_stage(c, 2)),
                nn.Sequential(_layer(c, d, 3, 2), *_stage(d, 2)),
            ]
        )
        self.narrow = nn.ModuleList([_layer(d, c, 1), _layer(c, b, 1), _layer(b, a, 1)])
        self.up = nn.ModuleList(
            [nn.Sequential(*_stage(width, depth)) for width, depth in ((c, 2), (b, 2), (a, 1))]
        )
        self.head = nn.Conv2d(a, 8, 3, padding=1)  # Two numbers for each of 2 × 2 pixels.

    def forward(self, x: Tensor) -> Tensor:
        detail = x[:, :1] - _local_mean(x[:, :1])
        local = detail / (2 * _local_mean(detail.abs()) + 1 / _MOST_GAIN)
        x = torch.cat([2 * x[:, :3].clamp(-2, 2), local.clamp(-4, 4), x[:, 3:] / 2], dim=1)
        x, skipped = x.contiguous(memory_format=torch.channels_last), []
        for stage in self.down:
            skipped.append(x := stage(x))
        for narrow, stage, skip in zip(self.narrow, self.up, skipped[-2::-1], strict=True):
            x = stage(skip + functional.interpolate(narrow(x), scale_factor=2))
        return functional.pixel_shuffle(self.head(x), 2)

"""Train the network, and write it as an ONNX file."""

import io
import time
from pathlib import Path

import numpy as np
import onnx
import torch
from torch import Tensor
from torch.nn import functional

from training.objects.examples import N_PLANES, SIDE, Labelled, example, varied
from training.objects.model import Network
from training.objects.muon import Muon

# Drawing an example takes as long as learning from it, so each step draws a few, and takes its
# batch from the latest ones.
_BATCH, _FRESH, _KEPT = 12, 2, 2000
# The rates climb for some steps, hold, and fall to 0 over this share of the run.
_MUON_RATE, _ADAM_RATE, _DECAY, _WARM_UP, _FALLING = 0.012, 0.004, 0.02, 60, 0.75
_STEPS_PER_CHECKPOINT = 250


def train(nuclei: list[Labelled], n_steps: int, seed: int, checkpoint: Path) -> Network:
    """Train for ``n_steps`` in all, going on from ``checkpoint`` if it exists."""
    torch.manual_seed(seed)
    torch.set_flush_denormal(True)
    network = Network().to(memory_format=torch.channels_last)
    inner = [p for n, p in network.named_parameters() if p.ndim == 4 and not n.startswith("head")]
    others = [p for p in network.parameters() if all(p is not each for each in inner)]
    muon, adam = Muon(inner, _MUON_RATE, _DECAY), torch.optim.Adam(others, _ADAM_RATE)
    parts, first = (network, muon, adam), 0
    if checkpoint.exists():
        first, *states = torch.load(checkpoint)
        for part, state in zip(parts, states, strict=True):
            part.load_state_dict(state)

    # Each example and each batch has a seed of its own, so a resumed run sees the same ones.
    kept = np.zeros((_KEPT, N_PLANES, SIDE, SIDE), np.float16)
    n_drawn, losses, start = max(_FRESH * first + _BATCH - _KEPT, 0), [], time.process_time()
    for step in range(first, n_steps):
        while n_drawn < _FRESH * (step + 1) + _BATCH:
            kept[n_drawn % _KEPT] = example(np.random.default_rng([seed, 0, n_drawn]), nuclei)
            n_drawn += 1
        rng = np.random.default_rng([seed, 1, step])
        batch = torch.from_numpy(varied(rng, kept[rng.choice(min(n_drawn, _KEPT), _BATCH, False)]))
        loss = _loss(network(batch[:, :4]), *batch[:, 4:].unbind(1))
        if not loss.isfinite():  # Going on would overwrite the last good checkpoint.
            raise SystemExit(f"The loss at step {step} is not finite.")
        network.zero_grad()
        loss.backward()
        pace = min((step + 1) / _WARM_UP, 1, (1 - step / n_steps) / _FALLING)
        for optimiser, rate in ((muon, _MUON_RATE), (adam, _ADAM_RATE)):
            optimiser.param_groups[0]["lr"] = rate * pace
            optimiser.step()
        losses.append(loss.item())
        if (step + 1) % _STEPS_PER_CHECKPOINT == 0 or step + 1 == n_steps:
            partial = checkpoint.with_suffix(".partial")
            torch.save([step + 1, *(part.state_dict() for part in parts)], partial)
            partial.replace(checkpoint)
            minutes = (time.process_time() - start) / 60
            print(f"Step {step + 1}: loss {np.mean(losses):.4f}, {minutes:.1f} CPU min", flush=True)
            losses.clear()
    return network.eval()


def _loss(outputs: Tensor, inside: Tensor, depth: Tensor, weights: Tensor) -> Tensor:
    wrong = functional.binary_cross_entropy_with_logits(outputs[:, 0], inside, reduction="none")
    # Depth is learned only within objects, so doubt about an object does not flatten its shape.
    misfit = functional.smooth_l1_loss(outputs[:, 1], depth, reduction="none", beta=0.05)
    return (weights * (wrong + 5 * misfit * (inside + 0.1))).mean()


def export(network: Network, path: Path) -> None:
    """Write the network with its weights at half precision, which halves the file."""
    axes = {2: "height", 3: "width"}
    torch.onnx.export(
        network,
        (torch.zeros(1, 4, SIDE, SIDE),),
        file := io.BytesIO(),
        input_names=["planes"],
        output_names=["maps"],
        dynamic_axes={"planes": axes, "maps": axes},
        opset_version=17,
        dynamo=False,
    )
    model = onnx.load_from_string(file.getvalue())
    for tensor in model.graph.initializer:
        if (values := onnx.numpy_helper.to_array(tensor)).ndim == 4:
            name, half = tensor.name, f"{tensor.name}.half"
            tensor.CopyFrom(onnx.numpy_helper.from_array(values.astype(np.float16), half))
            cast = onnx.helper.make_node("Cast", [half], [name], to=onnx.TensorProto.FLOAT)
            model.graph.node.insert(0, cast)
    onnx.save(model, path)

"""The training loop and its checkpoints."""

import math
import sys
import time
from dataclasses import asdict, dataclass
from pathlib import Path

import torch
from torch import Tensor, nn

from .augment import degrade, random_view, recolour, relight, uniform
from .loss import contrastive_loss
from .networks import NETWORKS
from .pairs import correspondences, in_image, pair_graph, tensor
from .pretrained import start_from
from .recordings import Recording, TrainingError

CHECKPOINT_FORMAT = 1
PIXELS_PER_PAIR = 4000
MIN_MATCHES = 200


@dataclass
class Recipe:
    network: str
    dimensions: int
    steps: int
    learning_rate: float
    seed: int
    datasets: list[str]
    start: str = ""
    view_width: int = 256


class Examples:
    """Each recording is drawn equally often, however long it is."""

    def __init__(self, recordings: list[Recording], view_width: int) -> None:
        graphs = [(recording, pair_graph(recording)) for recording in recordings]
        self.graphs = [(recording, pairs) for recording, pairs in graphs if pairs]
        if not self.graphs:
            raise TrainingError("no two frames overlap by half; check the poses")
        height, width = map(min, zip(*(frames[0]["depth"].shape for frames in recordings), strict=True))
        self.size = (min(view_width, width) // 8 * 8, min(view_width * 3 // 4, height) // 8 * 8)

    def draw(self) -> tuple[Tensor, tuple[Tensor, Tensor]]:
        """Two images, and their matching pixels."""
        for _ in range(1000):
            recording, pairs = self.graphs[torch.randint(len(self.graphs), ())]
            frames = [recording[index] for index in pairs[torch.randint(len(pairs), ())]]
            images = [tensor(frame["colour"]).permute(2, 0, 1) / 255 for frame in frames]
            roll = uniform(-0.5, 0.5)
            (first, here), (second, there) = (
                random_view(image, pixels, self.size, roll)
                for image, pixels in zip(
                    images, correspondences(frames[0], frames[1], PIXELS_PER_PAIR), strict=True
                )
            )
            kept = in_image(here, first.shape) & in_image(there, second.shape)
            if kept.sum() >= MIN_MATCHES:
                views = torch.stack([degrade(relight(view)) for view in recolour(first, second)])
                return views, (here[kept], there[kept])
        raise TrainingError("the depth of overlapping frames does not agree; check the poses")


def resume(checkpoint: Path, recipe: Recipe, network: nn.Module, optimiser: torch.optim.Optimizer) -> int:
    """Returns the number of steps that are done."""
    if not checkpoint.exists():
        return 0
    try:
        saved = torch.load(checkpoint, map_location="cpu")
        serves = saved["format"] == CHECKPOINT_FORMAT and Recipe(**saved["recipe"]) == recipe
    except Exception as error:  # The unpickler has no error type of its own.
        raise TrainingError(f"{checkpoint}: is damaged; remove it to start again") from error
    if not serves:
        raise TrainingError(f"{checkpoint}: is of another training run; remove it, or choose another -o")
    network.load_state_dict(saved["network"])
    optimiser.load_state_dict(saved["optimiser"])
    print(f"going on after step {saved['step']}", file=sys.stderr)
    return int(saved["step"])


def train(recipe: Recipe, recordings: list[Recording], checkpoint: Path) -> nn.Module:
    """Adam, one pair a step. Each step has its own seed, so a resumed run gives the same network."""
    torch.manual_seed(recipe.seed)
    network = NETWORKS[recipe.network](recipe.dimensions)
    optimiser = torch.optim.Adam(network.parameters())
    done = resume(checkpoint, recipe, network, optimiser)
    if done == 0 and recipe.start:
        start_from(recipe.start, network)
    examples = Examples(recordings, recipe.view_width)
    print(f"{sum(len(pairs) for _, pairs in examples.graphs)} pairs of frames", file=sys.stderr)
    start, losses = time.monotonic(), []
    for step in range(done + 1, recipe.steps + 1):
        torch.manual_seed(recipe.seed * 1_000_003 + step)
        progress = (step - 0.5) / recipe.steps
        schedule = min(progress / 0.02, (1 + math.cos(math.pi * progress)) / 2)
        optimiser.param_groups[0]["lr"] = recipe.learning_rate * schedule
        images, pixels = examples.draw()
        loss = contrastive_loss(network(images), pixels, examples.size)
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        losses.append(loss.item())
        if len(losses) >= min(250, recipe.steps / 4) or step == recipe.steps:
            state = {"network": network.state_dict(), "optimiser": optimiser.state_dict(), "step": step}
            unfinished = checkpoint.with_suffix(".unfinished")
            torch.save({"format": CHECKPOINT_FORMAT, "recipe": asdict(recipe), **state}, unfinished)
            unfinished.replace(checkpoint)
            left = (time.monotonic() - start) / (step - done) * (recipe.steps - step)
            figures = f"loss {sum(losses) / len(losses):.4f}, {left / 60:.1f} min left"
            print(f"step {step}/{recipe.steps}: {figures}", file=sys.stderr, flush=True)
            losses = []
    return network

"""Weights that a training run starts from: timm's ImageNet ResNet-34, or a checkpoint of ours."""

import json
import re
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from .recordings import TrainingError

IMAGENET_MEAN = (0.485, 0.456, 0.406)
IMAGENET_DEVIATION = (0.229, 0.224, 0.225)
FIRST_BLOCKS = {"1": 4, "2": 7, "3": 11, "4": 17}  # Where each of timm's groups starts in our sequence.
PARTS = {
    "conv1": "change.0",
    "bn1": "change.1",
    "conv2": "change.3",
    "bn2": "change.4",
    "downsample": "shortcut",
}


def locate(source: str) -> Path:
    """A file, or the name of a model on Hugging Face."""
    if Path(source).exists():
        return Path(source)
    try:
        from huggingface_hub import hf_hub_download
    except ImportError as error:
        raise TrainingError(f"{source}: is no file, and a model's name needs huggingface_hub") from error
    try:
        return Path(hf_hub_download(source, "model.safetensors"))
    except Exception as error:  # Its errors come from several libraries.
        raise TrainingError(f"{source}: is no file, and could not be downloaded: {error}") from error


def read_safetensors(file: Path) -> dict[str, Tensor]:
    """Those of 32-bit floats. Debian has no package for the format, which is a JSON index and raw numbers."""
    data = file.read_bytes()
    start = 8 + int.from_bytes(data[:8], "little")
    tensors = {}
    for name, entry in json.loads(data[8:start]).items():
        if entry.get("dtype") == "F32":
            first, last = entry["data_offsets"]
            values = np.frombuffer(data[start + first : start + last], "<f4").reshape(entry["shape"])
            tensors[name] = torch.from_numpy(values.copy())
    return tensors


def from_timm(theirs: dict[str, Tensor]) -> dict[str, Tensor]:
    """With our names, and with ImageNet's normalisation folded into the stem, which takes RGB in [0, 1]."""
    ours = {f"1.{name[4:]}": values for name, values in theirs.items() if name.startswith("bn1.")}
    for name, values in theirs.items():
        if found := re.fullmatch(r"layer(\d)\.(\d+)\.(\w+)\.(.+)", name):
            group, block, part, rest = found.groups()
            # The dilated blocks start silent. At full strength they see the padding from every cell, and
            # training learns positions in the image in place of what is there.
            is_silent = group in "34" and part == "bn2" and rest in ("weight", "bias")
            ours[f"{FIRST_BLOCKS[group] + int(block)}.{PARTS[part]}.{rest}"] = values * (not is_silent)
    stem = ours["0.weight"] = theirs["conv1.weight"] / torch.tensor(IMAGENET_DEVIATION)[:, None, None]
    ours["1.running_mean"] = ours["1.running_mean"] + stem.sum((2, 3)) @ torch.tensor(IMAGENET_MEAN)
    return ours


def start_from(source: str, network: nn.Module) -> None:
    """All but the last convolution must fit. That one stays random where it does not."""
    file = locate(source)
    try:
        is_ours = file.suffix == ".pt"
        given = (
            torch.load(file, map_location="cpu")["network"] if is_ours else from_timm(read_safetensors(file))
        )
    except Exception as error:  # The unpickler has no error type of its own.
        raise TrainingError(f"{source}: is neither timm's ResNet-34 nor a checkpoint (.pt)") from error
    own = network.state_dict()
    fitting = {name: given[name] for name in own if name in given and given[name].shape == own[name].shape}
    last = [name for name, _ in network.named_parameters()][-2:]
    if missing := [name for name, _ in network.named_parameters() if name not in [*fitting, *last]]:
        raise TrainingError(f"{source}: is of another network, and has nothing for {missing[0]}")
    network.load_state_dict(fitting, strict=False)

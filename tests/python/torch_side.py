"""What test_training.py needs PyTorch for. It runs in Debian's Python."""

import json
import sys
from pathlib import Path

import numpy as np
import torch
from torch import nn
from torch.nn import functional

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "scripts"))
from training.augment import random_view  # noqa: E402
from training.loss import descriptors_at  # noqa: E402
from training.networks import NETWORKS, export_onnx  # noqa: E402
from training.pairs import correspondences, in_image, pair_graph, tensor  # noqa: E402
from training.pretrained import IMAGENET_DEVIATION, IMAGENET_MEAN, start_from  # noqa: E402


def describe(checkpoint, image_file, output):
    saved = torch.load(checkpoint)
    network = NETWORKS[saved["recipe"]["network"]](saved["recipe"]["dimensions"]).eval()
    network.load_state_dict(saved["network"])
    image = torch.from_numpy(np.load(image_file)).permute(2, 0, 1)[None]
    height, width = image.shape[2:]
    padded = functional.pad(image, (0, -width % 32, 0, -height % 32), mode="replicate")
    field = functional.interpolate(network(padded), padded.shape[2:], mode="bilinear", align_corners=False)
    np.save(output, field[0, :, :height, :width].permute(1, 2, 0).detach().numpy())


def export_odd_networks(folder):
    networks = {
        "stride1": nn.Conv2d(3, 5, 3, 1, 1),
        "stride16": nn.Conv2d(3, 8, 16, 16),
        "classifier": nn.Sequential(nn.Conv2d(3, 4, 3), nn.AdaptiveAvgPool2d(1), nn.Flatten()),
        "infinite": nn.Conv2d(3, 4, 1),
    }
    nn.init.constant_(networks["infinite"].bias, float("inf"))
    for name, network in networks.items():
        export_onnx(network, Path(folder) / f"{name}.onnx")
    torch.onnx.export(nn.Conv2d(1, 4, 3), torch.zeros(1, 1, 32, 32), f"{folder}/grey.onnx", opset_version=11)


def imagenet_mismatch(file):
    """Writes a random ResNet-34 as timm names it. Prints how far our stem and last block are from it."""
    torch.manual_seed(1)
    ours = NETWORKS["resnet34"](16).eval()
    blocks = [
        f"layer{group}.{block}" for group, count in enumerate((3, 4, 6, 3), 1) for block in range(count)
    ]
    parts = {
        "change.0": "conv1",
        "change.1": "bn1",
        "change.3": "conv2",
        "change.4": "bn2",
        "shortcut": "downsample",
    }
    layers = {"conv1": ours[0], "bn1": ours[1]}
    for name, block in zip(blocks, list(ours)[4:], strict=False):
        layers |= {f"{name}.{theirs}": block.get_submodule(own) for own, theirs in parts.items()}
    index, data = {}, b""
    for name, values in (
        nn.ModuleDict({k.replace(".", "/"): v for k, v in layers.items()}).state_dict().items()
    ):
        raw = values.float().numpy().tobytes()
        entry = {
            "dtype": "F32",
            "shape": list(values.shape),
            "data_offsets": [len(data), len(data) + len(raw)],
        }
        index[name.replace("/", ".")], data = entry, data + raw
    header = json.dumps(index).encode()
    Path(file).write_bytes(len(header).to_bytes(8, "little") + header + data)

    started = NETWORKS["resnet34"](32).eval()
    start_from(file, started)
    image = torch.rand(1, 3, 32, 32)
    mean, deviation = (torch.tensor(values)[:, None, None] for values in (IMAGENET_MEAN, IMAGENET_DEVIATION))
    stems = ours[:2]((image - mean) / deviation) - started[:2](image)
    last = ours[-3].change[3].weight - started[-3].change[3].weight
    print(stems[..., 2:-2, 2:-2].abs().max().item(), last.abs().max().item())


def colour_mismatch(frames_file):
    """Prints how much matched pixels differ after augmentation of the view, and how much others do."""
    torch.manual_seed(1)
    recording = np.load(frames_file)
    frames = [recording[index] for index in max(pair_graph(recording), key=lambda pair: pair[1] - pair[0])]
    views = [
        random_view(tensor(frame["colour"]).permute(2, 0, 1).float(), pixels, (128, 96), 0.3)
        for frame, pixels in zip(frames, correspondences(*frames, 4000), strict=True)
    ]
    kept = in_image(views[0][1], (96, 128)) & in_image(views[1][1], (96, 128))
    first, second = (descriptors_at(view, pixels[kept], (128, 96)) for view, pixels in views)
    print((first - second).abs().mean().item(), (first - second.roll(1, 0)).abs().mean().item())


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])

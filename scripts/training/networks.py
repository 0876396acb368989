"""The networks. Each maps RGB in [0, 1] to descriptors of unit length, at a lower resolution."""

import warnings
from collections.abc import Callable
from pathlib import Path

import torch
from torch import Tensor, nn
from torch.nn import functional

ONNX_OPSET = 11  # The newest that OpenCV 4.6 reads in full.


class Block(nn.Module):
    """The basic residual block of He et al. 2016."""

    def __init__(self, inputs: int, width: int, stride: int = 1, dilation: int = 1) -> None:
        super().__init__()
        self.change = nn.Sequential(
            nn.Conv2d(inputs, width, 3, stride, dilation, dilation, bias=False),
            nn.BatchNorm2d(width),
            nn.ReLU(),
            nn.Conv2d(width, width, 3, 1, dilation, dilation, bias=False),
            nn.BatchNorm2d(width),
        )
        self.shortcut = nn.Identity()
        if inputs != width:
            self.shortcut = nn.Sequential(
                nn.Conv2d(inputs, width, 1, stride, bias=False), nn.BatchNorm2d(width)
            )

    def forward(self, values: Tensor) -> Tensor:
        return functional.relu(self.shortcut(values) + self.change(values))


class UnitLength(nn.Module):
    """The sum over channels is a convolution, as OpenCV 4.6 cannot broadcast at an unknown image size."""

    def __init__(self, dimensions: int) -> None:
        super().__init__()
        self.register_buffer("ones", torch.ones(dimensions, dimensions, 1, 1), persistent=False)

    def forward(self, values: Tensor) -> Tensor:
        return values / (functional.conv2d(values**2, self.ones) + 1e-8).sqrt()


def dilated_resnet34(dimensions: int) -> nn.Module:
    """Stride 8: the last two groups dilate instead of shrinking."""
    layers = [nn.Conv2d(3, 64, 7, 2, 3, bias=False), nn.BatchNorm2d(64), nn.ReLU(), nn.MaxPool2d(3, 2, 1)]
    inputs = 64
    for blocks, width, stride, dilation in ((3, 64, 1, 1), (4, 128, 2, 1), (6, 256, 1, 2), (3, 512, 1, 4)):
        layers.append(Block(inputs, width, stride, dilation))
        layers += [Block(width, width, 1, dilation) for _ in range(blocks - 1)]
        inputs = width
    return nn.Sequential(*layers, nn.Conv2d(inputs, dimensions, 1), UnitLength(dimensions))


class Reflectance(nn.Module):
    """Log intensity less its local mean. Light multiplies and varies slowly, so most of it cancels."""

    def __init__(self) -> None:
        super().__init__()
        self.register_buffer("box", torch.ones(3, 1, 9, 9), persistent=False)

    def local_sum(self, values: Tensor) -> Tensor:
        """Not pooling, which OpenCV and PyTorch pad in different ways."""
        return functional.conv2d(values, self.box, padding=4, groups=3)

    def forward(self, image: Tensor) -> Tensor:
        logarithm = torch.log(functional.avg_pool2d(image, 2) + 0.04)
        mean = self.local_sum(logarithm) / self.local_sum(0 * logarithm + 1)
        return torch.tanh(4 * (logarithm - mean))


def rectified(convolution: nn.Module) -> nn.Module:
    return nn.Sequential(convolution, nn.BatchNorm2d(convolution.out_channels), nn.ReLU())


class Small(nn.Module):
    """Stride 4, with context from stride 8. Even kernels keep each output at the centre of its pixels."""

    def __init__(self, dimensions: int) -> None:
        super().__init__()
        self.detail = nn.Sequential(
            Reflectance(),
            rectified(nn.Conv2d(3, 16, 3, 1, 1)),
            rectified(nn.Conv2d(16, 32, 4, 2, 1)),
            rectified(nn.Conv2d(32, 32, 3, 1, 1)),
        )
        self.context = nn.Sequential(
            rectified(nn.Conv2d(32, 64, 4, 2, 1)),
            Block(64, 64),
            Block(64, 64, dilation=2),
            nn.Conv2d(64, 32, 1),
            nn.Upsample(scale_factor=2, mode="bilinear", align_corners=False),
        )
        self.head = nn.Sequential(
            rectified(nn.Conv2d(64, 64, 1)), nn.Conv2d(64, dimensions, 1), UnitLength(dimensions)
        )

    def forward(self, image: Tensor) -> Tensor:
        detail = self.detail(image)
        return self.head(torch.cat([detail, self.context(detail)], 1))


NETWORKS: dict[str, Callable[[int], nn.Module]] = {"small": Small, "resnet34": dilated_resnet34}


def export_onnx(network: nn.Module, file: Path) -> None:
    unfinished = file.with_name(file.name + ".unfinished")
    sizes = {"image": {2: "height", 3: "width"}, "descriptors": {2: "rows", 3: "columns"}}
    warnings.filterwarnings("ignore", "The shape inference of prim::Constant")
    torch.onnx.export(
        network.eval(),
        torch.zeros(1, 3, 64, 96),
        str(unfinished),
        opset_version=ONNX_OPSET,
        input_names=["image"],
        output_names=["descriptors"],
        dynamic_axes=sizes,
    )
    unfinished.replace(file)

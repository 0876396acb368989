"""Random changes to images, 3 × height × width in [0, 1], that a descriptor has to ignore."""

import math

import torch
from torch import Tensor
from torch.nn import functional


def uniform(low: float, high: float) -> float:
    return low + (high - low) * float(torch.rand(()))


def resized(field: Tensor, size: tuple[int, ...]) -> Tensor:
    return functional.interpolate(field[None], size, mode="bilinear", align_corners=True)[0]


def smooth_field(channels: int, cells: int) -> Tensor:
    return resized(torch.randn(channels, cells, cells), (48, 64))


def relight(image: Tensor) -> Tensor:
    """Exposure, coloured and uneven light, shadows, glare and the camera's tone curve."""
    strength = uniform(0.2, 1)
    log_light = (
        uniform(-1, 0.4) + 0.2 * torch.randn(3, 1, 1) + 0.45 * smooth_field(1, 4) + 0.15 * smooth_field(3, 3)
    )
    shadow = torch.sigmoid(uniform(2, 15) * (smooth_field(1, int(uniform(3, 9))) - 0.3))
    light = torch.exp(strength * log_light) * (1 - uniform(0, 0.7) * strength * shadow)
    glare = uniform(0, 0.1) * strength * smooth_field(1, 4).clamp(min=0)
    lit = image * resized(light, image.shape[1:]) + resized(glare, image.shape[1:])
    return lit.clamp(1e-4, 1) ** math.exp(strength * uniform(-0.4, 0.4))


def degrade(image: Tensor) -> Tensor:
    """Blur that differs by axis, as motion leaves it, and noise."""
    for axis in (1, 2):
        spread = uniform(0, 1) ** 2 / 3
        image = (1 - 2 * spread) * image + spread * (image.roll(1, axis) + image.roll(-1, axis))
    return (image + uniform(0, 0.012) * torch.randn(image.shape[1:])).clamp(0, 1)


def recolour(first: Tensor, second: Tensor) -> tuple[Tensor, Tensor]:
    """Another scene rather than another light: both images change alike."""
    order, exponent, saturation = torch.randperm(3), math.exp(uniform(-0.2, 0.9)), uniform(0.1, 1.2)
    typical = first.mean().clamp(min=0.01)

    def changed(image: Tensor) -> Tensor:
        grey = image.mean(0)
        return 0.45 * ((grey + saturation * (image[order] - grey)).clamp(min=0) / typical) ** exponent

    return changed(first), changed(second)


def random_view(image: Tensor, pixels: Tensor, size: tuple[int, int], roll: float) -> tuple[Tensor, Tensor]:
    """A turned, zoomed and stretched cut of `size` (width, height), and where the pixels lie in it."""
    angle, zoom = roll + uniform(-0.25, 0.25), math.exp(uniform(-0.35, 0.15))
    turn = torch.tensor([[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]])
    image_from_view = zoom * turn @ (torch.eye(2) + 0.06 * torch.randn(2, 2))
    image_size, view_size = torch.tensor([image.shape[2], image.shape[1]]), torch.tensor(size)
    # grid_sample counts from −1 to 1 across each image.
    linear = image_from_view * view_size / image_size[:, None]
    grid = functional.affine_grid(functional.pad(linear, (0, 1))[None], [1, 3, size[1], size[0]], False)
    view = functional.grid_sample(image[None], grid, padding_mode="border", align_corners=False)[0]
    return view, (pixels - (image_size - 1) / 2) @ image_from_view.inverse().T + (view_size - 1) / 2

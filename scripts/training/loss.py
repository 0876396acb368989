"""The pixelwise contrastive loss, on descriptors of unit length."""

import math

import torch
from torch import Tensor
from torch.nn import functional

POSITIVE_MARGIN = 0.1
RANDOM_MARGIN = 1.2
HARD_MARGIN = 0.8
NEAR_MISS = (5, 16)  # Pixels from the true match. Anything nearer is no negative.
NEGATIVES = 800  # Of each kind, per image.
HARDEST = 300  # Matches that also get the most alike of the random negatives.


def descriptors_at(field: Tensor, pixels: Tensor, size: tuple[int, int]) -> Tensor:
    """Bilinear upsampling at some pixels of an image of `size` (width, height), as the program does it."""
    grid = (2 * pixels + 1) / torch.tensor(size) - 1
    values = functional.grid_sample(field[None], grid[None, None], padding_mode="border", align_corners=False)
    return values[0, :, 0].T


def distance(first: Tensor, second: Tensor) -> Tensor:
    return (first - second).norm(dim=1)


def repulsion(anchors: Tensor, field: Tensor, matches: Tensor, size: tuple[int, int]) -> Tensor:
    """Negatives in one image: random pixels, near misses, and the most alike of many."""
    anchors, matches = anchors[:NEGATIVES], matches[:NEGATIVES]
    count = len(anchors)
    pool = torch.rand(count, 2) * (torch.tensor(size) - 1)
    angle, reach = 2 * math.pi * torch.rand(count), torch.empty(count, 1).uniform_(*NEAR_MISS)
    near = descriptors_at(field, matches + reach * torch.stack([angle.cos(), angle.sin()], 1), size)
    random = descriptors_at(field, pool, size)
    with torch.no_grad():
        too_near = torch.cdist(matches[:HARDEST], pool, p=math.inf) < NEAR_MISS[1]
        hardest = (anchors[:HARDEST] @ random.T).masked_fill(too_near, -math.inf).argmax(1)
    shortfalls = (
        RANDOM_MARGIN - distance(anchors, random),
        HARD_MARGIN - distance(anchors, near),
        HARD_MARGIN - distance(anchors[:HARDEST], random[hardest]),
    )
    return torch.stack([shortfall.relu().square().mean() for shortfall in shortfalls]).sum()


def contrastive_loss(fields: Tensor, pixels: tuple[Tensor, Tensor], size: tuple[int, int]) -> Tensor:
    """mean max(‖a − b‖ − m_p, 0)² over the matches, plus mean max(m − ‖a − n‖, 0)² over the negatives."""
    first, second = (descriptors_at(field, at, size) for field, at in zip(fields, pixels, strict=True))
    attraction = (distance(first, second) - POSITIVE_MARGIN).relu().square().mean()
    negatives = repulsion(first, fields[1], pixels[1], size) + repulsion(second, fields[0], pixels[0], size)
    return attraction + negatives / 2

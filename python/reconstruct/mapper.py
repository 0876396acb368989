"""Online mapping."""

from dataclasses import replace
from typing import Any

import numpy as np

from . import _core
from .frames import Array, Camera, Frame
from .geometry import Surfels, path_of, surfels_of
from .options import Path, options_from
from .recording import Recording, checked_fields, rig_fields


class Mapper:
    """Takes one frame at a time and returns its pose, never looking ahead.

    `cameras` is that of depth, or a Recording, of which only the cameras and the unit count. With `output`,
    the frames are kept in that folder, and `run(output)` makes the final model. Options are those of `run`.
    `threads` counts the caller's, and `memory` is in GB; with 0, the program chooses.
    """

    def __init__(
        self,
        cameras: Camera | Recording,
        output: Path | None = None,
        *,
        depth_scale: float | None = None,
        threads: int = 0,
        memory: float = 0,
        **options: Any,
    ) -> None:
        rig = cameras if isinstance(cameras, Recording) else Recording((), cameras)
        self._depth_scale = rig.depth_scale if depth_scale is None else depth_scale
        self._mapper = _core.Mapper(
            rig_fields(replace(rig, depth_scale=self._depth_scale)),
            options_from(options),
            output,
            threads,
            memory,
        )
        self.segment = 0
        """The world of the latest pose: 0, unless tracking was lost and the place is not yet recognised."""

    def add(self, frame: Frame) -> Array | None:
        """4×4 world_from_camera, or None while tracking is lost. It can go on after an InputError."""
        if (found := self._mapper.add(checked_fields(frame, self._depth_scale))) is None:
            return None
        pose, self.segment = found
        return np.reshape(pose, (4, 4))

    def path(self) -> tuple[Array, Array]:
        """The timestamps and the N×4×4 poses so far, with every correction. Any thread may ask."""
        return path_of(self._mapper.poses())

    def surfels(self) -> Surfels:
        """The model so far. Any thread may ask."""
        return surfels_of(self._mapper.surfels(), "the surfels")

    def finish(self) -> None:
        """Waits for fusion and loops, and lets go of the folder. No frame may follow."""
        self._mapper.finish()

    def __enter__(self) -> "Mapper":
        return self

    def __exit__(self, *_: object) -> None:
        self.finish()

"""Recordings from iterators, arrays and files."""

import warnings
from collections.abc import Iterable, Iterator, Sequence, Sized
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np

from . import _core
from .errors import InputError, ReconstructionWarning
from .frames import Array, Camera, Frame, camera_fields, camera_of, frame_fields, frame_of, numbers_of
from .options import Path, options_from


@dataclass
class Recording:
    """Some frames, and the cameras that took them.

    Frames that can be iterated again, such as a list, are textured at full size. Those of a generator are
    read once, on another thread, and textured at the working size.
    """

    frames: Iterable[Frame]
    camera: Camera
    """That of depth, or the left one of a stereo pair."""
    _: KW_ONLY
    depth_scale: float | None = None
    """Units per metre. Without it, depth must be floating-point metres."""
    colour_camera: Camera | None = None
    """Where colour shows another view than depth."""
    colour_from_depth: Array | None = None
    """4×4, where the two cameras stand apart."""
    right_camera: Camera | None = None
    """Of a stereo pair, whose frames need no depth."""
    right_from_left: Array | None = None
    """4×4, in metres."""

    @classmethod
    def from_arrays(
        cls,
        depths: Sequence[Array] | Array,
        colours: Sequence[Array] | Array | None = None,
        *,
        intrinsics: Sequence[float] | Array,
        depth_scale: float | None = None,
        timestamps: Sequence[float] | Array | None = None,
    ) -> "Recording":
        """`intrinsics` are fx, fy, cx, cy of depth, or its 3×3 matrix. Frames without times are numbered."""
        if len(depths) == 0 or np.ndim(depths[0]) != 2:
            raise InputError("depths must hold at least one image of height × width")
        for name, values in (("colours", colours), ("timestamps", timestamps)):
            if values is not None and len(values) != len(depths):
                raise InputError(f"there are {len(depths)} depths, but {len(values)} {name}")
        numbers = np.asarray(intrinsics, float)
        if numbers.shape == (3, 3):
            numbers = numbers[[0, 1, 0, 1], [0, 1, 2, 2]]
        if numbers.shape != (4,) or min(numbers[:2]) <= 0:
            raise InputError("intrinsics must be fx, fy, cx, cy, or a 3×3 matrix")
        frames = [
            Frame(i if timestamps is None else timestamps[i], depth, None if colours is None else colours[i])
            for i, depth in enumerate(depths)
        ]
        height, width = np.shape(depths[0])
        return cls(frames, Camera(width, height, *numbers.tolist()), depth_scale=depth_scale)

    def __iter__(self) -> Iterator[Frame]:
        return iter(self.frames)

    def __len__(self) -> int:
        if not isinstance(self.frames, Sized):
            raise TypeError("the number of these frames is not known")
        return len(self.frames)


def checked_fields(frame: Frame, depth_scale: float | None) -> dict[str, Any]:
    if not isinstance(frame, Frame):
        raise InputError(f"a recording holds Frame objects, not {type(frame).__name__}")
    if depth_scale is None and np.asarray(frame.depth).dtype.kind != "f":
        raise InputError("depth in whole numbers needs the recording's depth_scale: 1000 for millimetres")
    return frame_fields(frame)


def rig_fields(recording: Recording) -> dict[str, Any]:
    apart = recording.colour_from_depth
    if apart is not None and recording.colour_camera is None:
        raise InputError("colour_from_depth needs a colour_camera")
    if (recording.right_camera is None) != (recording.right_from_left is None):
        raise InputError("a stereo pair needs both right_camera and right_from_left")
    if recording.right_camera is not None and recording.colour_camera is not None:
        raise InputError("a stereo pair has no colour_camera: its left image is the colour")
    return {
        "camera": camera_fields(recording.camera),
        "right_camera": camera_fields(recording.right_camera),
        "right_from_left": numbers_of(recording.right_from_left, (4, 4), "right_from_left"),
        "depth_scale": 1 if recording.depth_scale is None else recording.depth_scale,
        "colour_camera": camera_fields(recording.colour_camera),
        "colour_from_depth": numbers_of(np.eye(4) if apart is None else apart, (4, 4), "colour_from_depth"),
    }


def perform_on(recording: Recording, run: _core.Run) -> None:
    def fields() -> Iterator[dict[str, Any]]:
        return (checked_fields(frame, recording.depth_scale) for frame in recording)

    count = len(recording) if isinstance(recording.frames, Sized) else 0
    run.on_frames(rig_fields(recording), fields, count, not isinstance(recording.frames, Iterator))


@dataclass
class FramesInFiles:
    dataset: _core.Dataset
    strict: bool

    def __len__(self) -> int:
        return self.dataset.count()

    def __iter__(self) -> Iterator[Frame]:
        reader, depth_scale = self.dataset.read(), self.dataset.rig()["depth_scale"]
        for _ in range(len(self)):
            try:
                if fields := reader.next():
                    yield frame_of(fields, depth_scale)
            except InputError as error:
                if self.strict:
                    raise
                warnings.warn(f"skipped a frame: {error}", ReconstructionWarning, stacklevel=2)


def open_recording(path: Path, **options: Any) -> Recording:
    """Opens anything that the command reads. Frames are decoded one at a time, with depth in metres."""
    dataset = _core.Dataset(path, options_from(options))
    for warning in dataset.warnings():
        warnings.warn(warning, ReconstructionWarning, stacklevel=2)
    rig = dataset.rig()
    recording = Recording(FramesInFiles(dataset, bool(options.get("strict"))), camera_of(rig["camera"]))
    if "colour_camera" not in rig:
        return recording
    apart = np.reshape(rig["colour_from_depth"], (4, 4))
    return replace(recording, colour_camera=camera_of(rig["colour_camera"]), colour_from_depth=apart)

"""Cameras and frames, and the plain form in which they cross to C++."""

from dataclasses import astuple, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError

Array = NDArray[Any]


@dataclass(frozen=True)
class Camera:
    """A pinhole with x right, y down and z forward. Pixel centres lie at whole coordinates."""

    width: int
    height: int
    fx: float
    fy: float
    cx: float
    cy: float
    distortion: tuple[float, ...] = ()
    """In OpenCV's order: k1, k2, p1, p2 and perhaps k3 to k6; or a fisheye's k1 to k4."""
    fisheye: bool = False


@dataclass
class Frame:
    """What was recorded at one moment."""

    time: float
    """Of the colour image, in seconds. It ascends."""
    depth: Array
    """H×W, along z, in the recording's unit. 0 or NaN where nothing was measured."""
    colour: Array | None = None
    """H×W×3 bytes, in the order red, green, blue. It may be larger than depth."""
    confidence: Array | None = None
    """Of depth, and of its size: 0 low, 1 medium, 2 high."""
    mask: Array | None = None
    """Only non-zero pixels are used."""
    device_pose: Array | None = None
    """4×4 world_from_camera, by the recorder's own tracker."""
    gravity: Array | None = None
    """The direction of down, in the camera's frame."""
    depth_time: float | None = None
    camera: Camera | None = None
    """Where focus changes the intrinsics."""
    right: Array | None = None
    """Of a stereo camera, whose left image is `colour`; see `of_pair`."""

    @classmethod
    def of_pair(cls, time: float, left: Array, right: Array) -> "Frame":
        """The two images of a stereo camera, each H×W×3 bytes."""
        return cls(time, np.zeros((0, 0), np.float32), left, right=right)


def camera_fields(camera: Camera | None) -> tuple[Any, ...] | None:
    if camera is None:
        return None
    if len(camera.distortion) > 8:
        raise InputError(f"a lens has at most 8 coefficients, not {len(camera.distortion)}")
    return (*astuple(camera)[:6], [*camera.distortion, *[0.0] * 8][:8], camera.fisheye)


def camera_of(fields: tuple[Any, ...]) -> Camera:
    width, height, fx, fy, cx, cy, distortion, fisheye = fields
    return Camera(width, height, fx, fy, cx, cy, tuple(distortion) if any(distortion) else (), fisheye)


def numbers_of(values: ArrayLike | None, shape: tuple[int, ...], name: str) -> list[float] | None:
    if values is None:
        return None
    if np.shape(values) != shape:
        raise InputError(f"{name} has the shape {np.shape(values)}, not {shape}")
    return [float(value) for value in np.ravel(values)]


def plane_of(values: ArrayLike | None, kind: type[np.generic], name: str) -> Array | None:
    if values is None:
        return None
    if np.ndim(values) != 2:
        raise InputError(f"{name} has the shape {np.shape(values)}, not height × width")
    return np.ascontiguousarray(values, kind)


def colour_of(values: ArrayLike | None, name: str) -> Array | None:
    colour = None if values is None else np.ascontiguousarray(values)
    if colour is not None and (colour.dtype != np.uint8 or colour.shape[2:] != (3,)):
        raise InputError(f"{name} is {colour.shape} {colour.dtype}, not height × width × 3 uint8")
    return colour


def frame_fields(frame: Frame) -> dict[str, Any]:
    of_frame = f"of the frame at time {frame.time}"
    mask = None if frame.mask is None else np.asarray(frame.mask) != 0
    return {
        "time": float(frame.time),
        "depth": plane_of(frame.depth, np.float32, f"the depth {of_frame}"),
        "colour": colour_of(frame.colour, f"the colour {of_frame}"),
        "right": colour_of(frame.right, f"the right image {of_frame}"),
        "confidence": plane_of(frame.confidence, np.uint8, f"the confidence {of_frame}"),
        "mask": plane_of(mask, np.uint8, f"the mask {of_frame}"),
        "device_pose": numbers_of(frame.device_pose, (4, 4), f"the device_pose {of_frame}"),
        "gravity": numbers_of(frame.gravity, (3,), f"the gravity {of_frame}"),
        "depth_time": frame.depth_time,
        "camera": camera_fields(frame.camera),
    }


def frame_of(fields: dict[str, Any], depth_scale: float) -> Frame:
    """With depth in metres."""

    def image(name: str, *channels: int) -> Array | None:
        if fields[name] is None:
            return None
        data, height, width = fields[name]
        return np.frombuffer(data, np.uint8).reshape(height, width, *channels)

    data, height, width = fields["depth"]
    return Frame(
        time=fields["time"],
        depth=np.frombuffer(data, np.float32).reshape(height, width) / np.float32(depth_scale),
        colour=image("colour", 3),
        confidence=image("confidence"),
        mask=image("mask"),
        device_pose=fields["device_pose"] and np.reshape(fields["device_pose"], (4, 4)),
        gravity=fields["gravity"] and np.array(fields["gravity"]),
        depth_time=fields["depth_time"],
        camera=fields["camera"] and camera_of(fields["camera"]),
    )

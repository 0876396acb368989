"""From keyword arguments to the program's options."""

import json
import os
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from . import _core
from .errors import InputError

Path = str | os.PathLike[str]

# The command's flags, and the options that they set.
FLAGS = {
    "camera": "calibration.camera",
    "crop": "export.crop",
    "up": "export.up",
    "depth_scale": "input.depth_scale",
    "detections": "labels.detections",
    "intrinsics": "input.intrinsics",
    "labels": "labels.images",
    "masks": "dataset.masks",
    "priors": "priors.path",
    "reference": "dataset.reference",
    "strict": "input.strict",
    "stride": "input.stride",
}


def as_toml(key: str, value: Any) -> str:
    def plain(other: Any) -> Any:
        if isinstance(other, os.PathLike):
            return os.fspath(other)
        if isinstance(other, np.ndarray | np.generic):
            return other.tolist()
        raise InputError(f"{key} cannot be a {type(other).__name__}")

    return json.dumps(value, ensure_ascii=False, default=plain)


def assignments(keywords: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in keywords.items():
        if isinstance(value, Mapping):
            yield from assignments(value, f"{prefix}{name}.")
        elif prefix + name == "frames" and value is not None:
            if not isinstance(value, tuple | list) or len(value) != 2:
                raise InputError("frames takes (first, last), both included; either may be None")
            yield from assignments({"first_frame": value[0], "last_frame": value[1]}, "input.")
        elif value is not None:
            yield FLAGS.get(prefix + name, prefix + name), value


def options_from(keywords: Mapping[str, Any]) -> _core.Options:
    """As on the command line, presets count least, then files, then the rest."""
    options = _core.Options()
    rest = dict(keywords)
    for name, apply in (("preset", options.load_preset), ("config", options.load)):
        given = rest.pop(name, None) or []
        for entry in given if isinstance(given, tuple | list) else [given]:
            apply(entry)
    for key, value in assignments(rest):
        options.set(key, as_toml(key, value))
    return options

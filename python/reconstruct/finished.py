"""What can be done with the output folder of a finished run, which is only read."""

import warnings
from collections.abc import Sequence
from typing import Any

from . import _core
from .errors import ReconstructionWarning
from .frames import Array
from .geometry import path_of
from .options import Path, options_from
from .running import watch


def export(
    output: Path,
    format: str,
    folder: Path,
    *,
    datasets: Sequence[Path] = (),
    crop: Sequence[float] = (),
    cell: float | None = None,
    band: Sequence[float] = (),
    top_view: bool = False,
    threads: int = 0,
) -> None:
    """Writes a run for another program, as `reconstruct export` does. Raises InputError."""
    job = _core.Run(datasets, output, _core.Options(), None, "auto", threads, 0, False)
    for warning in watch(
        job, lambda: job.export(format, folder, list(crop), cell, list(band), top_view), None
    ):
        warnings.warn(warning, ReconstructionWarning, stacklevel=2)


def localize(
    output: Path, path: Path, *, threads: int = 0, memory: float = 0, **options: Any
) -> tuple[Array, Array]:
    """Looks for the frames of a recording, a folder of photographs or one photograph in a run.

    Returns the timestamps, and the N×4×4 world_from_camera, of those that it is sure of.
    The options say how `path` is read, as in run(). Raises InputError.
    """
    job = _core.Run([path], output, options_from(options), None, "auto", threads, memory, False)
    rows, said = watch(job, job.localize, None)
    for warning in said:
        warnings.warn(warning, ReconstructionWarning, stacklevel=2)
    return path_of(rows)

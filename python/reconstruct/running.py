"""A whole reconstruction."""

import tempfile
import warnings
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from typing import Any, TypeVar

from . import _core
from .errors import InputError, ReconstructionWarning
from .options import Path, options_from
from .progress import Progress, ProgressLine
from .recording import Recording, perform_on
from .result import Result

Outcome = TypeVar("Outcome")


def watch(
    job: _core.Run, perform: Callable[[], Outcome], show: Callable[[Progress], object] | None
) -> Outcome:
    """The work is done on another thread, which leaves this one free to notice Ctrl-C."""
    with ThreadPoolExecutor(1) as pool:
        try:
            future = pool.submit(perform)
            shown = Progress("", "", 0, 0)
            while True:
                is_done = bool(wait([future], timeout=0.1).done)
                if show and (now := Progress(*job.state())) != shown:
                    show(shown := now)
                if is_done:
                    return future.result()
        finally:
            job.stop()


def run(
    path: Path | Sequence[Path] | Recording,
    output: Path | None = None,
    *,
    poses: Path | None = None,
    backend: str = "auto",
    threads: int = 0,
    memory: float = 0,
    online: bool | Mapping[str, Any] = False,
    progress: bool | Callable[[Progress], object] = True,
    **options: Any,
) -> Result:
    """Reconstructs a recording, or makes one model of several paths.

    With `output`, the results and stages stay in that folder, and a run on files can be resumed there.
    The output folder of a Mapper goes on in itself.
    Options are the command's flags (`preset="fast"`, `stride=2`), or sections (`refine={"cost": "rgb"}`).
    `progress` may be a function, which is called on this thread. Raises InputError or ReconstructionError.
    """
    if isinstance(path, Recording):
        datasets: Sequence[Path] = []
    elif not (datasets := path if isinstance(path, tuple | list) else [path]):  # type: ignore[list-item]
        raise InputError("no recording was given")
    if isinstance(online, Mapping):
        options["online"], online = online, True
    if output is None and datasets and _core.is_mapper_output(datasets[0]):
        output = datasets[0]
    with ExitStack() as cleanup:
        folder = output or cleanup.enter_context(tempfile.TemporaryDirectory(prefix="reconstruct-"))
        job = _core.Run(
            datasets, folder, options_from(options), poses, backend, threads, memory, bool(online)
        )
        show = progress if callable(progress) else None
        if progress is True:
            show = line = ProgressLine()
            cleanup.callback(line.clear)
        watch(job, lambda: perform_on(path, job) if isinstance(path, Recording) else job.on_files(), show)
        result = Result.load(folder)
    for warning in result.warnings:
        warnings.warn(warning, ReconstructionWarning, stacklevel=2)
    return result

"""Runs the jobs on Dask."""

import sys
from pathlib import Path
from typing import Any

import cloudpickle
from distributed import Client, as_completed

from . import job as job_module
from .job import Job, Result, failure, run_job


def connect(scheduler: str | None, workers: int) -> Any:
    cloudpickle.register_pickle_by_value(job_module)  # So workers need Dask, but not this package.
    if scheduler:
        return Client(scheduler, timeout=30)
    return Client(n_workers=1, threads_per_worker=workers, processes=False, dashboard_address=None)


def run_all(jobs: list[Job], scheduler: str | None, workers: int) -> list[Result]:
    """A job starts once its donor has ended, in whatever way. Dask reruns those of a worker that dies."""
    results: dict[Path, Result] = {}
    with connect(scheduler, workers) as client:
        running: dict[Any, Job] = {}
        finished = as_completed()

        def submit_after(donor: Path | None) -> None:
            for job in (job for job in jobs if job.donor == donor):
                # Only a lambda makes Dask use cloudpickle.
                future = client.submit(lambda job=job: run_job(job), pure=False)
                running[future] = job
                finished.add(future)

        submit_after(None)
        for future in finished:
            job = running.pop(future)
            try:
                result = future.result()
            except Exception as error:
                result = failure(job, repr(error))
            results[job.workspace] = result
            outcome = result.get("error", "ok")
            name = result["dataset"]
            print(f"[{len(results)}/{len(jobs)}] {name}, {job.config}: {outcome}", file=sys.stderr)
            submit_after(job.workspace)
    return [results[job.workspace] for job in jobs]

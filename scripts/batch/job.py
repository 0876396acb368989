"""One run of the program, on a worker. Needs only the standard library."""

import json
import os
import re
import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Result = dict[str, Any]


@dataclass
class Job:
    program: Path
    dataset: Path
    config: str
    flags: list[str]
    workspace: Path
    donor: Path | None  # The workspace of a job with the same early stages.
    note: str = ""


def link_or_copy(source: str, target: str) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copy2(source, target)


def borrow_stages(job: Job) -> None:
    """Hard links are safe, since the program replaces files and never writes into them."""
    stages = job.workspace / "stages"
    if job.donor is None or stages.exists() or not (job.donor / "stages").is_dir():
        return
    partial = job.workspace / f"borrowing-{os.getpid()}"
    shutil.copytree(
        job.donor / "stages", partial, ignore=shutil.ignore_patterns("*.draft"), copy_function=link_or_copy
    )
    partial.rename(stages)


def call(*command: object) -> subprocess.CompletedProcess[str]:
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, errors="replace")


def call_when_free(*command: object) -> subprocess.CompletedProcess[str]:
    """A worker that died may have left its run going; this waits for that one, then takes up its work."""
    while True:
        outcome = call(*command)
        if "is in use by another run" not in outcome.stderr:
            return outcome
        time.sleep(1)


def cold_cost(job: Job, summary: dict[str, Any]) -> dict[str, Any]:
    """A cached stage counts as it did where it ran: in an earlier attempt at this job, or in the donor."""
    known: dict[str, Any] = {}
    for folder in (job.donor, job.workspace):
        if folder and (folder / "cost.json").exists():
            known |= json.loads((folder / "cost.json").read_text())["stages"]
    for stage in summary["stages"]:
        if stage["status"] == "ran":
            known[stage["name"]] = {"seconds": stage["seconds"], "peak_memory_mb": summary["peak_memory_mb"]}
    (job.workspace / "cost.new").write_text(json.dumps({"format": 1, "stages": known}))
    (job.workspace / "cost.new").replace(job.workspace / "cost.json")
    if not all(stage["name"] in known for stage in summary["stages"]):
        return {}
    costs = [known[stage["name"]] for stage in summary["stages"]]  # The donor may have had more stages.
    return {
        "seconds": sum(cost["seconds"] for cost in costs),
        "peak_memory_mb": max(cost["peak_memory_mb"] for cost in costs),
    }


def shown_name(path: Path) -> str:
    """On one line, and with a mark for each byte that is not UTF-8."""
    return " ".join(os.fsencode(path.name).decode(errors="replace").splitlines())


def identity(job: Job) -> Result:
    return {"dataset": shown_name(job.dataset), "config": job.config, "folder": str(job.workspace)}


def failure(job: Job, message: str) -> Result:
    return identity(job) | {"status": "failed", "error": message}


def run_job(job: Job) -> Result:
    borrow_stages(job)
    outcome = call_when_free(job.program, job.dataset, "-o", job.workspace, "-q", *job.flags)
    if outcome.returncode != 0:
        return failure(job, outcome.stderr.rpartition("error: ")[2].strip() or f"status {outcome.returncode}")

    summary = json.loads((job.workspace / "summary.json").read_text())
    result = identity(job) | {"status": "ok", "version": summary.get("version", "")}
    result |= {"warnings": len(summary["warnings"]), "verdict": summary.get("verdict", "")}
    result |= {"frames": summary["frames"], "posed_frames": summary["posed_frames"]} | cold_cost(job, summary)
    result["cached_stages"] = sum(stage["status"] == "cached" for stage in summary["stages"])
    if errors := summary.get("errors"):
        result |= {"ate_cm": 100 * errors["ate_rmse_m"], "rpe_cm": 100 * errors["rpe_translation_m"]}
        result["rpe_deg"] = errors["rpe_rotation_deg"]
        scores = call(job.program, "eval", job.workspace / "groundtruth.txt", job.workspace).stdout
        for name, value in re.findall(r"loop (\w+): (\S+)", scores):
            result[f"loop_{name}"] = float(value)
    return result

"""From a plan file to the jobs, and which of them can share stages."""

import hashlib
import itertools
import json
import os
import re
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .job import Job

# The sections of options in the order of the first stage that reads them. Sharing is only a saving: the
# program checks every stage that it is handed.
SECTIONS = [
    "input",
    "preprocess",
    "alignment",
    "odometry",
    "submaps",
    "descriptors",
    "loops",
    "priors",
    "optimize",
    "labels",
    "refine",
    "export",
]


Keys = dict[str, type | tuple[type, ...]]
PLAN_KEYS: Keys = {"version": int, "datasets": list, "configs": dict, "skip_missing": bool}
CONFIG_KEYS: Keys = {
    "preset": (str, list),
    "file": str,
    "set": dict,
    "sweep": dict,
    "reference": str,
    "note": str,
}
DATASET_KEYS: Keys = {"path": str, "reference": str, "set": dict}


class PlanError(Exception):
    pass


def read_toml(file: Path) -> dict[str, Any]:
    raw = file.read_bytes()
    try:
        return tomllib.loads(raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
    except ValueError as error:
        raise PlanError(f"{file}: {error}") from error


def check_keys(table: Any, known: Keys, where: str) -> None:
    if not isinstance(table, dict):
        raise PlanError(f"{where} must be a table")
    for key, value in table.items():
        if key not in known:
            raise PlanError(f"{where}: unknown key '{key}'; the keys are {', '.join(known)}")
        if not isinstance(value, known[key]):
            kinds = kind if isinstance(kind := known[key], tuple) else (kind,)
            raise PlanError(f"{where}: '{key}' must be of type {' or '.join(one.__name__ for one in kinds)}")


def flattened(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def set_flags(options: dict[str, Any]) -> list[str]:
    return [word for key, value in flattened(options) for word in ("--set", f"{key}={json.dumps(value)}")]


def reference_flags(table: dict[str, Any], base: Path) -> list[str]:
    """A relative path starts at `base`."""
    if "reference" not in table:
        return []
    name = table["reference"]
    return set_flags(
        {"dataset.reference": name if name.startswith("{dataset}") else str(base / Path(name).expanduser())}
    )


def variants(name: str, config: dict[str, Any], plan: Path) -> Iterator[tuple[str, list[str]]]:
    """A label and the program's flags for each point of a config's sweep."""
    check_keys(config, CONFIG_KEYS, f"{plan}: configs.{name}")
    preset = config.get("preset", [])
    fixed = [
        word for one in ([preset] if isinstance(preset, str) else preset) for word in ("--preset", str(one))
    ]
    fixed += ["-c", str((plan.parent / config["file"]).resolve())] if "file" in config else []
    fixed += reference_flags(config, plan.parent.resolve())
    sweep = dict(flattened(config.get("sweep", {})))
    if not all(isinstance(values, list) and values for values in sweep.values()):
        raise PlanError(f"{plan}: each entry of configs.{name}.sweep must be a list of values")
    for values in itertools.product(*sweep.values()):
        point = dict(zip(sweep, values, strict=True))
        flags = fixed + set_flags(dict(flattened(config.get("set", {}))) | point)
        yield " ".join([name, *(f"{key}={value}" for key, value in point.items())]), flags


def resolved_sections(program: Path, label: str, flags: list[str]) -> list[str]:
    result = subprocess.run([program, "config", *flags], capture_output=True, text=True)
    if result.returncode != 0:
        raise PlanError(f"config '{label}': {result.stderr.strip().removeprefix('error: ')}")
    options = tomllib.loads(result.stdout)
    return [json.dumps(options.get(section)) for section in SECTIONS]


def sequences_in(folder: Path, program: Path) -> list[Path]:
    """The folder itself if it is a sequence, else the folders in it."""
    result = subprocess.run([program, "inspect", folder], capture_output=True)
    found, refusal = os.fsdecode(result.stdout), os.fsdecode(result.stderr)
    if "is not one sequence" not in refusal:
        inner = folder.joinpath(*re.findall(r"^found in: (.*)$", found, re.MULTILINE))
        return [inner if inner.exists() else folder]  # A path within an archive does not.
    # A name may hold any bytes, a line break too, so the list is parted where a whole path starts.
    listed = refusal.split(f"\n  {folder}{os.sep}")[1:]
    return [folder / entry.rpartition(" (")[0] for entry in listed] or [folder]


def folder_name(label: str, identity: str) -> str:
    readable = re.sub(r"[^\w.=-]+", "_", label)[:80]
    return f"{readable}-{hashlib.sha256(identity.encode(errors='replace')).hexdigest()[:6]}"


def with_dataset(flag: str, dataset: Path) -> str:
    """Lets a config name a file beside each dataset. The flag's value is a quoted string."""
    return flag.replace("{dataset}", json.dumps(str(dataset), ensure_ascii=False)[1:-1])


def datasets_in(content: dict[str, Any], plan: Path, program: Path) -> dict[Path, list[str]]:
    """Each sequence, with the flags that its entry gives it."""
    datasets: dict[Path, list[str]] = {}
    for given in content["datasets"]:
        entry = given if isinstance(given, dict) else {"path": str(given)}
        check_keys(entry, DATASET_KEYS, f"{plan}: an entry of datasets")
        if "path" not in entry:
            raise PlanError(f"{plan}: an entry of datasets has no `path`")
        folder = (plan.parent / Path(entry["path"]).expanduser()).resolve()
        flags = reference_flags(entry, plan.parent.resolve()) + set_flags(entry.get("set", {}))
        if flags:
            resolved_sections(program, folder.name, flags)  # This names a mistake before anything runs.
        if content.get("skip_missing") and not folder.exists():
            print(f"skipping {folder}, which is not there", file=sys.stderr)
            continue
        for sequence in sequences_in(folder, program):
            datasets.setdefault(sequence, flags)
    if not datasets:
        raise PlanError(f"{plan}: none of its datasets is there")
    return datasets


def load_plan(plan: Path, program: Path, output: Path, threads: int) -> list[Job]:
    """A job's donor is the first of the earlier jobs on its dataset that share the most stages with it."""
    content = {"datasets": [str(plan.resolve())]} if plan.is_dir() else read_toml(plan)
    check_keys(content, PLAN_KEYS, str(plan))
    if content.get("version", 1) != 1 or not content.get("datasets"):
        raise PlanError(f"{plan}: needs a list of `datasets`, and `version` 1 if it has one")
    configs = [
        (label, flags, resolved_sections(program, label, flags), config.get("note", ""))
        for name, config in (content.get("configs") or {"default": {}}).items()
        for label, flags in variants(name, config, plan)
    ]
    jobs: list[Job] = []
    for dataset, dataset_flags in datasets_in(content, plan, program).items():
        donors: dict[tuple[str, ...], Path] = {}
        for label, flags, sections, note in configs:
            workspace = output / "runs" / folder_name(dataset.name, str(dataset)) / folder_name(label, label)
            prefixes = [tuple(sections[:count]) for count in range(len(sections), 1, -1)]
            donor = next((donors[prefix] for prefix in prefixes if prefix in donors), None)
            own_flags = [
                *(with_dataset(flag, dataset) for flag in dataset_flags + flags),
                "--threads",
                str(threads),
            ]
            jobs.append(Job(program, dataset, label, own_flags, workspace, donor, note))
            donors = dict.fromkeys(prefixes, workspace) | donors
    return jobs

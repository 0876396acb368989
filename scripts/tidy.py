#!/usr/bin/env python3
"""Run clang-tidy on every unit of a build, skipping those that passed with the same content before.

Most of a file's time goes on Eigen's headers, so the preset `lint` joins the files as the build does. A build
with RECONSTRUCT_UNITY=OFF checks each by itself, which takes several times as long and also shows a missing
include.

usage: tidy.py BUILD_FOLDER
"""

import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "reconstruct" / "tidy"

# Most of the time would go on Eigen's unused templates and its vector code.
QUICKER = ["-Wno-error", "-fdelayed-template-parsing", "-DEIGEN_DONT_VECTORIZE"]


def output_of(command: list[str], folder: str = ".") -> str:
    return subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True).stdout


def compiler_words(entry: dict[str, str]) -> list[str]:
    """Without the output, and without the precompiled header, which would hide a missing include."""
    words = shlex.split(entry["command"])
    for flag in ("-o", "-include", "-c"):
        if flag in words:
            del words[words.index(flag) : words.index(flag) + 2]
    return words


def content_key(entry: dict[str, str], tool: str) -> str:
    """Covers the tool, the flags and every file that is read, but not where the checkout lies."""
    words = [*compiler_words(entry), entry["file"]]
    rule = output_of([*words, "-M"], entry["directory"])
    digest = hashlib.sha256((tool + " ".join(words).replace(str(ROOT), "")).encode())
    for name in shlex.split(rule.replace("\\\n", " "))[1:]:
        digest.update((Path(entry["directory"]) / name).read_bytes().replace(os.fsencode(ROOT), b""))
    return digest.hexdigest()


def check(entry: dict[str, str], tool: str) -> bool:
    stamp = CACHE / content_key(entry, tool)
    if stamp.exists():
        return True
    command = ["clang-tidy", "--quiet", entry["file"], "--", *compiler_words(entry)[1:], *QUICKER]
    result = subprocess.run(command, cwd=entry["directory"], check=False, capture_output=True, text=True)
    if result.returncode == 0:
        stamp.touch()
    else:
        print(result.stdout or result.stderr, flush=True)
    return result.returncode == 0


def main(build: str) -> int:
    entries = json.loads((Path(build) / "compile_commands.json").read_text())
    entries = [entry for entry in entries if entry["file"].endswith((".cpp", ".cxx"))]
    tool = (
        output_of(["clang-tidy", "--version"]).split("Default target")[0] + (ROOT / ".clang-tidy").read_text()
    )
    CACHE.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        passed = list(pool.map(lambda entry: check(entry, tool), entries))
    print(f"clang-tidy: {sum(passed)} of {len(passed)} units are clean")
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))

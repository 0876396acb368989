#!/usr/bin/env python3
"""Run datasets × configs on Dask, and write a CSV file, a Markdown table and plots. See docs/batch.md."""

import argparse
import importlib.util
import os
import sys
from pathlib import Path

from batch.plan import PlanError, load_plan
from environments import built_program, python_of


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plan", type=Path, help="a TOML file, or a folder of sequences")
    parser.add_argument("-o", "--output", type=Path, default=Path("out/benchmark"))
    parser.add_argument("--scheduler", help="the address of a Dask cluster that shares this file system")
    parser.add_argument("--workers", type=int, default=1, help="local runs at once; more distort the times")
    parser.add_argument("--threads", type=int, default=0, help="per run; 0 takes every core")
    parser.add_argument("--program", type=Path, help="by default, this checkout's, which is built first")
    return parser.parse_args()


def main() -> int:
    arguments = parse_arguments()
    if not all(importlib.util.find_spec(name) for name in ("distributed", "matplotlib")):
        python = python_of("benchmark")
        os.execv(python, [str(python), *sys.argv])
    from batch.cluster import run_all
    from batch.results import write_results

    program = built_program(arguments.program)
    output = arguments.output.resolve()
    try:
        jobs = load_plan(arguments.plan, program, output, arguments.threads)
        results = run_all(jobs, arguments.scheduler, arguments.workers)
    except (PlanError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    print(write_results(results, output, {job.config: job.note for job in jobs}))
    return 0 if all(result["status"] == "ok" for result in results) else 1


if __name__ == "__main__":
    sys.exit(main())

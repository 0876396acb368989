#!/usr/bin/env python3
"""Print docs/options.md from the program's own list of options.

usage: options_page.py PROGRAM > docs/options.md
"""

import re
import subprocess
import sys

HEADING = """# Options

`scripts/options_page.py` makes this page from `reconstruct config`, and a test keeps it current.

Set an option with `--set section.key=value`, or in a TOML file with `-c`. On the command line,
words need no quotes and lists no brackets. A *scene depth* is the median depth of the recording.
A path in a TOML file is relative to that file."""


def page(program: str) -> str:
    lines = [HEADING]
    config = subprocess.check_output([program, "config"], text=True)
    for section, body in re.findall(r"^\[(\w+)\]\n((?:.+\n)+)", config, re.MULTILINE):
        lines += [f"\n## {section}\n", "| Key | Default | Unit and range | Meaning |", "|---|---|---|---|"]
        for meaning, key, default, allowed in re.findall(r"# (.*)\n([\w.]+) = (.*?)  # (.*)", body):
            lines.append(f"| `{key}` | `{default}` | {allowed} | {meaning} |")
    return "\n".join(lines)


if __name__ == "__main__":
    print(page(sys.argv[1]))

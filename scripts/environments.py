"""Virtual environments that install themselves, in the user's cache folder.

usage: environments.py NAME    prints the path of that environment's Python
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

BENCHMARK = ["dask[distributed]==2024.12.1", "matplotlib==3.9.4"]
OPEN3D = ["open3d-cpu==0.19.0", "scipy", "matplotlib==3.9.4"]
PACKAGES = {
    "benchmark": BENCHMARK,
    "peers": OPEN3D,
    "lint": ["ruff==0.6.9", "mypy==1.11.2"],
    "tests": [*BENCHMARK, *OPEN3D, "evo==1.30.6", "pytest==8.3.4"],
}


def python_of(name: str) -> Path:
    folder = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "reconstruct" / name
    stamp = folder / hashlib.sha256(" ".join(PACKAGES[name]).encode()).hexdigest()
    if not stamp.exists():
        print(f"Installing Python packages into {folder}", file=sys.stderr)
        subprocess.run([Path(__file__).with_name("install_packages.sh"), "python"], check=True)
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        install = [folder / "bin/python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*map(str, install), *PACKAGES[name]], check=True, stdout=sys.stderr)
        stamp.touch()
    return folder / "bin/python"


if __name__ == "__main__":
    print(python_of(sys.argv[1]))

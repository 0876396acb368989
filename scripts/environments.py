"""What the scripts run on: this checkout's programs, and virtual environments in the user's cache folder.

usage: environments.py NAME    prints the path of that environment's Python
"""

import hashlib
import importlib.util
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DEBIAN_PYTHON = "/usr/bin/python3"
BENCHMARK = ["dask[distributed]==2024.12.1", "matplotlib==3.9.4"]
OPEN3D = ["open3d-cpu==0.19.0", "scipy", "matplotlib==3.9.4"]
# They write the tests' input.
RECORDERS = ["rosbags==0.10.11", "mcap==1.3.0", "pyliblzfse==0.4.1", "pyrealsense2==2.58.4.10922"]
# They open the tests' output.
READERS = [
    "trimesh==4.6.0",
    "pycolmap==3.11.1",
    "rerun-sdk==0.23.4",
    "ezdxf==1.3.5",
    "laspy==2.5.4",
    "mujoco==3.3.0",
]
PACKAGES = {
    "benchmark": BENCHMARK,
    "cmake": ["cmake==3.31.6"],
    "wheel": ["auditwheel==6.4.2", "patchelf==0.17.2.2", "wheel==0.45.1"],
    "peers": OPEN3D,
    "lint": ["ruff==0.6.9", "mypy==1.11.2", "numpy==2.1.3"],
    "tests": [*BENCHMARK, *OPEN3D, *RECORDERS, *READERS, "evo==1.30.6", "pytest==8.3.4"],
}


def python_of(name: str) -> Path:
    folder = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "reconstruct" / name
    stamp = folder / hashlib.sha256(" ".join(PACKAGES[name]).encode()).hexdigest()
    if not stamp.exists():
        print(f"Installing Python packages into {folder}", file=sys.stderr)
        subprocess.run([ROOT / "scripts/install_packages.sh", "python"], check=True)
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        install = [folder / "bin/python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        subprocess.run([*map(str, install), *PACKAGES[name]], check=True, stdout=sys.stderr)
        stamp.touch()
    return folder / "bin/python"


def find_dask() -> None:
    """Starts the script again in an environment that has it, unless this one does."""
    if not all(importlib.util.find_spec(name) for name in ("distributed", "matplotlib")):
        python = python_of("benchmark")
        os.execv(python, [str(python), *sys.argv])


def find_pytorch() -> None:
    """Takes this Python's if it has one, else Debian's CPU build."""
    if importlib.util.find_spec("torch"):
        return
    subprocess.run([ROOT / "scripts/install_packages.sh", "train"], check=True)
    if sys.executable == DEBIAN_PYTHON and not importlib.util.find_spec("torch"):
        sys.exit("error: training needs PyTorch")
    os.execv(DEBIAN_PYTHON, [DEBIAN_PYTHON, *sys.argv])


def built_program(given: Path | None) -> Path:
    """The one that was given, or else this checkout's, which is built first."""
    if not given:
        subprocess.run([ROOT / "scripts/build.sh"], check=True)
    return (given or ROOT / "build/bin/reconstruct").resolve()


def built_benchmarks() -> Path:
    """Builds the program and the benchmarks, and returns the build folder."""
    for command in (
        [ROOT / "scripts/install_packages.sh", "benchmark"],
        ["cmake", "-S", ROOT, "--preset", "release", "-DRECONSTRUCT_BENCHMARKS=ON", "--log-level=WARNING"],
        ["cmake", "--build", ROOT / "build", "--target", "benchmarks", "--parallel", os.cpu_count()],
    ):
        subprocess.run(list(map(str, command)), check=True, stdout=sys.stderr)
    return ROOT / "build"


if __name__ == "__main__":
    print(python_of(sys.argv[1]))

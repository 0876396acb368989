"""The results of a run, as arrays."""

import html
import io
import json
import pathlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from . import _core
from .errors import InputError
from .frames import Array
from .geometry import Mesh, Surfels, mesh_of, path_of, surfels_of
from .options import Path
from .semantic import SemanticMap


@dataclass(repr=False)
class Result:
    """All but `glb` is in the frame of the first camera. A notebook shows its report, with the model."""

    poses: Array
    """N×4×4 world_from_camera. A frame that was skipped or lost has none."""
    timestamps: Array
    mesh: Mesh
    surfels: Surfels
    glb: bytes
    """The textured, upright model, as model.glb holds it."""
    summary: dict[str, Any]
    report: str
    further: list[tuple[Array, Array]] = field(default_factory=list)
    """The timestamps and poses of each recording after the first; empty for one that could not be joined."""
    semantic_map: SemanticMap | None = None
    """Where labels were given."""
    live: tuple[Array, Array] | None = None
    """With `online`: the timestamps, and the poses as they were returned."""

    @classmethod
    def load(cls, output: Path) -> "Result":
        """From the output folder of a finished run."""
        folder = pathlib.Path(output)
        if not (folder / "model.glb").is_file() or not (folder / "summary.json").is_file():
            raise InputError(f"{folder}: is not the output folder of a finished run")

        def path_in(name: str) -> tuple[Array, Array]:
            return path_of(_core.read_trajectory(folder / name) if (folder / name).exists() else [])

        summary = json.loads((folder / "summary.json").read_bytes())
        timestamps, poses = path_in("trajectory.txt")
        was_online = "online" in summary and (folder / "trajectory-live.txt").stat().st_size > 0
        return cls(
            poses,
            timestamps,
            mesh_of((folder / "mesh.ply").read_bytes(), folder / "mesh.ply"),
            surfels_of((folder / "surfels.ply").read_bytes(), folder / "surfels.ply"),
            (folder / "model.glb").read_bytes(),
            summary,
            (folder / "report.html").read_text("utf-8"),
            [path_in(f"trajectory-{i + 1}.txt") for i in range(1, len(summary.get("recordings", [])))],
            SemanticMap(folder) if (folder / "semantic.rvm").exists() else None,
            path_in("trajectory-live.txt") if was_online else None,
        )

    @property
    def warnings(self) -> list[str]:
        return list(self.summary["warnings"])

    @property
    def verdict(self) -> str | None:
        """How far the model can be trusted: "good", "doubtful" or "poor". None if it was not checked."""
        return self.summary.get("verdict")

    @property
    def doubts(self) -> list[dict[str, Any]]:
        """Why the verdict is not good: each has its `frames`, `place`, `cause` and `remedy`."""
        return list(self.summary.get("doubts", []))

    @property
    def model_from_world(self) -> Array:
        """4×4: takes the poses, the mesh and the surfels into the frame of `glb`."""
        return np.array(self.summary["model_from_world"])

    def to_trimesh(self) -> Any:
        """The textured model, as a scene."""
        import trimesh

        return trimesh.load(io.BytesIO(self.glb), file_type="glb")

    def __repr__(self) -> str:
        triangles, surfels = len(self.mesh.triangles), len(self.surfels.radii)
        return f"<Result: {len(self.poses)} poses, {triangles} triangles, {surfels} surfels; {self.verdict}>"

    def _repr_html_(self) -> str:
        style = "width: 100%; height: 720px; border: 0"
        return (
            f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(self.report)}"></iframe>'
        )

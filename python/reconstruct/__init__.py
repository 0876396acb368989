"""Turns an RGB-D recording into a camera trajectory, a surfel model and a textured mesh."""

from ._core import VERSION
from .errors import InputError, ReconstructionError, ReconstructionWarning
from .finished import export, localize
from .frames import Camera, Frame
from .geometry import Mesh, Surfels
from .mapper import Mapper
from .progress import Progress
from .recording import Recording, open_recording
from .result import Result
from .running import run
from .semantic import SemanticMap

__version__ = VERSION
__all__ = [
    "Camera",
    "Frame",
    "InputError",
    "Mapper",
    "Mesh",
    "Progress",
    "ReconstructionError",
    "ReconstructionWarning",
    "Recording",
    "Result",
    "SemanticMap",
    "Surfels",
    "export",
    "localize",
    "open_recording",
    "run",
]

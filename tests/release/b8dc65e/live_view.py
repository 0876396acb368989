"""Feeds a recording to a Mapper, and shows the model growing in Rerun (pip install rerun-sdk)."""

import argparse

import reconstruct
import rerun as rr

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("dataset")
parser.add_argument("output", help="`reconstruct OUTPUT` then makes the final model")
rr.script_add_args(parser)  # --save FILE.rrd needs no window.
arguments = parser.parse_args()
rr.script_setup(arguments, "reconstruct")
rr.log("world", rr.ViewCoordinates.RDF, static=True)
rr.log("world/camera", rr.Arrows3D(vectors=[[0, 0, 0.2]]), static=True)


def show_model(mapper: reconstruct.Mapper) -> None:
    surfels, (_, poses) = mapper.surfels(), mapper.path()
    rr.log("world/surfels", rr.Points3D(surfels.positions, colors=surfels.colours, radii=surfels.radii))
    rr.log("world/path", rr.LineStrips3D([poses[:, :3, 3]]))


recording = reconstruct.open_recording(arguments.dataset)
with reconstruct.Mapper(recording, arguments.output) as mapper:
    for number, frame in enumerate(recording):
        rr.set_time("frame", sequence=number)
        if (pose := mapper.add(frame)) is not None:
            rr.log("world/camera", rr.Transform3D(translation=pose[:3, 3], mat3x3=pose[:3, :3]))
        if number % 30 == 5:
            show_model(mapper)
show_model(mapper)
rr.script_teardown(arguments)

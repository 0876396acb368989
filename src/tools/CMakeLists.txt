add_layer(
  tools
  USES pipeline localization
  PRIVATE opencv_imgproc
  SOURCES
    finished_run.cpp
    localize.cpp
    eval/loop_error.cpp
    eval/surface_error.cpp
    eval/trajectory_error.cpp
    export/colmap.cpp
    export/export_folder.cpp
    export/formats.cpp
    export/keyframes.cpp
    export/nerfstudio.cpp
    export/robots.cpp
    export/solid.cpp
    export/plan/drawing.cpp
    export/plan/dxf.cpp
    export/plan/plan.cpp
    export/plan/svg.cpp
    report/page.cpp
    report/report.cpp
    report/summary.cpp
    synth/faults.cpp
    synth/flats.cpp
    synth/folder.cpp
    synth/imu.cpp
    synth/labels.cpp
    synth/lighting.cpp
    synth/render.cpp
    synth/scene.cpp
    synth/synthetic_recording.cpp
    synth/texture.cpp)

target_compile_definitions(reconstruct_tools PRIVATE RECONSTRUCT_VERSION="${PROJECT_VERSION}")
include(report/template.cmake)

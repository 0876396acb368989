add_layer(
  tools
  USES pipeline
  PRIVATE opencv_imgproc
  SOURCES
    eval/loop_error.cpp
    eval/surface_error.cpp
    eval/trajectory_error.cpp
    export/colmap.cpp
    export/export_folder.cpp
    export/formats.cpp
    export/keyframes.cpp
    export/nerfstudio.cpp
    export/solid.cpp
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

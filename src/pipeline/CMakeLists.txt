add_layer(
  pipeline OPTIMIZE 1
  USES workspace check inertial maps methods online stereo
  PRIVATE opencv_imgproc
  SOURCES
    algorithm.cpp
    steps.cpp
    values.cpp
    frames/calibrated_recording.cpp
    frames/capture.cpp
    frames/doubt_report.cpp
    frames/frame_index.cpp
    frames/inertial.cpp
    frames/interpretation_report.cpp
    frames/joint_adjustment.cpp
    frames/keyframe_photographs.cpp
    frames/keyframe_store.cpp
    frames/labelling.cpp
    frames/live_mapping.cpp
    frames/photographs.cpp
    frames/prepared_frame.cpp
    frames/uncertainty.cpp
    inputs/camera_file.cpp
    inputs/dataset_digest.cpp
    inputs/settings.cpp
    inputs/side_inputs.cpp
    inputs/stereo_input.cpp
    steps/check.cpp
    steps/fuse.cpp
    steps/given_poses.cpp
    steps/loops.cpp
    steps/mesh.cpp
    steps/online.cpp
    steps/optimize.cpp
    steps/preprocess.cpp
    steps/refine.cpp
    steps/submaps.cpp
    steps/texture.cpp
    steps/track.cpp
    stored/plan_json.cpp
    stored/records.cpp
    stored/semantic_file.cpp
    stored/stored.cpp
    stored/tile_files.cpp
    stored/tile_joining.cpp)

include(presets.cmake)

add_layer(
  io
  USES sensor
  PUBLIC opencv_core
  PRIVATE Open3D::Open3D opencv_imgproc nlohmann_json::nlohmann_json PkgConfig::toml PkgConfig::packing PkgConfig::codecs ${TIFF_STREAMS}
  SOURCES
    file.cpp
    text.cpp
    images/depth_file.cpp
    images/exr.cpp
    images/image_file.cpp
    images/jpeg.cpp
    images/png.cpp
    images/png_filter.cpp
    images/tiff.cpp
    recordings/calibration.cpp
    recordings/checks.cpp
    recordings/dataset.cpp
    recordings/eth3d.cpp
    recordings/file_lists.cpp
    recordings/icl.cpp
    recordings/icl_raw.cpp
    recordings/layouts.cpp
    recordings/listing.cpp
    recordings/open3d.cpp
    recordings/pairing.cpp
    recordings/plain.cpp
    recordings/replica.cpp
    recordings/scannet.cpp
    recordings/seven_scenes.cpp
    recordings/tum.cpp
    results/feature_files.cpp
    results/frame_file.cpp
    results/g2o.cpp
    results/npy.cpp
    results/ply_read.cpp
    results/ply_write.cpp
    results/trajectory_file.cpp
    side_inputs/colmap.cpp
    side_inputs/detections_file.cpp
    side_inputs/priors_file.cpp
    side_inputs/toml_file.cpp)

compile_by_folder(reconstruct_io)

add_layer(
  calibration
  USES tracking
  PRIVATE opencv_imgproc
  SOURCES
    calibration_loop.cpp
    camera_motion.cpp
    corrections.cpp
    depth_scales.cpp
    depth_symptoms.cpp
    faults.cpp
    fixed_in_view.cpp
    frame_pairs.cpp
    hypotheses.cpp
    mover_evidence.cpp
    mover_masks.cpp
    movers.cpp
    noise.cpp
    pair_problem.cpp
    probes.cpp
    sensor_fit.cpp
    sensor_prior.cpp
    vignette.cpp)

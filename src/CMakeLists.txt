# The layers. Each may use only those before it.
set(layers core sensor kernels registration tracking calibration fusion loops optimization model check
           stereo labels online methods io workspace pipeline tools api)
foreach(layer ${layers})
  add_subdirectory(${layer})
endforeach()

list(TRANSFORM layers PREPEND reconstruct_)
set(layers ${layers} PARENT_SCOPE)

# The layers. Each may use only those before it.
set(layers core sensor kernels registration tracking inertial calibration fusion loops optimization model
           check maps localization stereo labels online methods io workspace pipeline tools api)
foreach(layer ${layers})
  add_subdirectory(${layer})
endforeach()

list(TRANSFORM layers PREPEND reconstruct_)
set(layers ${layers} PARENT_SCOPE)

# These checks take the address of every temporary. That keeps Eigen's and Highway's values out of registers, and makes
# the numerical layers many times slower. ASan still reports the access that a bad pointer leads to.
foreach(layer ${layers})
  if(CMAKE_BUILD_TYPE STREQUAL Sanitize AND NOT layer MATCHES "(io|workspace|pipeline|api)$")
    target_compile_options(${layer} PRIVATE -O2 -fno-sanitize=null,alignment,pointer-overflow,object-size,vptr
                                            -fno-sanitize-address-use-after-scope)
  endif()
endforeach()

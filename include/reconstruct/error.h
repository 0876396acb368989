#pragma once

#include <stdexcept>

namespace reconstruct {

/// Wrong usage or unusable input. The message names the file or option and the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The input was readable, but no reconstruction could be made from it.
class ReconstructionError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The caller asked the reconstruction to stop. A workspace keeps what was finished.
class Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("the reconstruction was cancelled") {}
};

}  // namespace reconstruct

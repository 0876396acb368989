#pragma once

#include <array>
#include <string>

namespace reconstruct {

/// How far a result can be trusted, judged by how well it explains the recording. A later one is worse.
enum class Verdict { kGood, kDoubtful, kPoor };

/// "good", "doubtful" or "poor".
constexpr const char* name_of(Verdict verdict) {
  return verdict == Verdict::kGood ? "good" : verdict == Verdict::kDoubtful ? "doubtful" : "poor";
}

/// One reason for a verdict that is not good.
struct Doubt {
  std::array<size_t, 2>
      frames{};  ///< The positions of the first and the last frame in their recording, from 0.
  std::array<double, 3> place{};  ///< Where in the model, in metres in the frame of the trajectory.
  std::string cause;
  std::string remedy;
  int recording = 0;  ///< Among several, from 0.
};

}  // namespace reconstruct

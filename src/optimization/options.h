#pragma once

#include "core/setting.h"
#include "registration/register.h"

namespace reconstruct {

struct RefineOptions {
  static constexpr const char* kJointCost = "rkhs";

  static Words costs() {
    Words names = registration_costs();
    names.emplace_back(kJointCost);
    return names;
  }

  Setting<std::string> cost{
      "refine.cost", "geometric", one_of(costs()), "",
      "The cost of registration between submaps: point-to-plane, the same plus RGB, Open3D's "
      "coloured ICP, point-to-plane plus learned descriptors, or the kernel correlation of all "
      "pairs at once."};
  Setting<int> submap_pairs{
      "refine.submap_pairs", 3, between(0, 100), "per submap",
      "The most overlapping earlier submaps that each is registered with, beside the one before it."};
  Setting<int> keyframe_pairs{
      "refine.keyframe_pairs", 12, between(0, 200), "per keyframe",
      "The most keyframes that each is aligned with in the joint adjustment. 0 skips that step."};
  Setting<int> frame_references{"refine.frame_references", 3, between(0, 20), "per frame",
                                "How many keyframes every other frame is finally aligned with. With 0 it "
                                "keeps its tracked offset from one."};

  bool uses_descriptors() const { return cost() == "feature"; }

  SettingList all() { return {&cost, &submap_pairs, &keyframe_pairs, &frame_references}; }
};

}  // namespace reconstruct

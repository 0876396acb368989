#pragma once

#include <Eigen/Geometry>
#include <optional>

#include "core/setting.h"

// The options of the section `export`, grouped by the steps that read them.
namespace reconstruct {

struct FusionOptions {
  Setting<double> voxel{"export.voxel", 0, between(0, 10), "m",
                        "One resolution for the whole mesh. 0 lets it follow the range and the noise."};
  Setting<double> voxel_per_range{"export.voxel_per_range", 0.01, between(0.001, 0.1), "m per m",
                                  "The mesh's resolution, as a share of the nearest range from which a "
                                  "surface was seen. It is never finer than the depth noise there."};
  Setting<double> min_motion{
      "export.min_motion", 0.06, between(0, 1), "scene depths",
      "Frames that shift the scene less than this are mostly left out of the model. 0 fuses every frame."};
  Setting<int> tile_blocks{"export.tile_blocks", 40000, between(100, 1e8), "blocks of 8³ voxels",
                           "A model with more is made in tiles of about this size, which bounds the memory."};

  SettingList all() { return {&voxel, &voxel_per_range, &min_motion, &tile_blocks}; }
};

struct SimplificationOptions {
  Setting<double> tolerance{"export.tolerance", 0.15, between(0.01, 2), "voxels",
                            "How far simplifying may move the surface of model.glb."};
  Setting<int> max_triangles{"export.max_triangles", 1000000, between(1000, 1e8), "triangles",
                             "While model.glb has more, the tolerance grows, to at most 8 voxels."};
  Setting<bool> finish{
      "export.finish",
      true,
      {},
      "",
      "In model.glb, flatten what is flat, close holes that no frame saw through, and trim rims and scraps."};

  SettingList all() { return {&tolerance, &max_triangles, &finish}; }
};

struct ExportOptions : FusionOptions, SimplificationOptions {
  Setting<Numbers> crop{
      "export.crop",
      {},
      between(-1e6, 1e6),
      "m",
      "x0, y0, z0, x1, y1, z1 of a box in the frame of model.glb. Only what lies in it is kept."};
  Setting<Numbers> up{
      "export.up",
      {},
      between(-1e6, 1e6),
      "",
      "x, y, z of the direction that is up, in the first camera's frame: x right, y down, z forward. Empty "
      "takes it from the recorder, or else from the scene. The flag --up sets it."};
  Setting<double> texture_size{
      "export.texture_size", 24, between(0, 1000), "megapixels",
      "Textures are as fine as the photographs, up to about this size in all. 0 leaves model.glb plain."};

  SettingList all() {
    return {&voxel,     &voxel_per_range, &min_motion,   &crop,        &up,
            &tolerance, &max_triangles,   &texture_size, &tile_blocks, &finish};
  }
};

/// The box that a value of `export.crop` gives, or nothing for an empty one. Throws InputError for any other.
std::optional<Eigen::AlignedBox3f> crop_box(const Numbers& corners);

/// The same for the direction that `export.up` gives.
std::optional<Eigen::Vector3d> up_direction(const Numbers& values);

}  // namespace reconstruct

#pragma once

#include "methods/landmarks/segments.h"
#include "methods/local_map/element.h"

// The elements of one frame. Each takes a level that is on the host.
namespace reconstruct {

/// Shi and Tomasi's corners, described by their patches.
void add_corners(const PyramidLevel& image, Elements& elements);

/// Segments along which depth is that of a straight line, described by their contrast.
void add_lines(const PyramidLevel& image, const std::vector<LineSegment>& segments, Elements& elements);

/// The large planes, from a coarse level.
void add_planes(const DepthImage& depth, double scene_depth, Elements& elements);

/// `shapes` holds "points", "lines" or "planes".
Elements extract_shapes(const Words& shapes, HeldFrame& frame, const Sensor& sensor);

}  // namespace reconstruct

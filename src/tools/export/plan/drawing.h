#pragma once

#include "maps/plan/floor_plan.h"

namespace reconstruct {

struct Layer {
  const char* name;
  const char* meaning;  ///< For the legend; null for a layer that needs none.
  const char* colour;
  int colour_index;  ///< In AutoCAD's palette.
  double width;      ///< Of its lines on paper, mm.
  bool is_dashed;
};

inline constexpr std::array<Layer, 8> kLayers{
    {{"ROOMS", nullptr, "#f3efe6", 9, 0, false},
     {"WALLS", "Wall, seen", "#1b2230", 7, 1.2, false},
     {"WALLS_INFERRED", "Wall, inferred", "#8a93a3", 8, 1.2, true},
     {"NOT_SEEN", "Never seen: the scan ends here", "#d92d20", 1, 0.35, true},
     {"DOORS", "Door or opening", "#c2660f", 30, 0.35, false},
     {"WINDOWS", "Window, or no depth", "#2f6fdf", 5, 0.35, false},
     {"DIMENSIONS", nullptr, "#475467", 3, 0.13, false},
     {"NOTES", nullptr, "#1b2230", 7, 0, false}}};
enum LayerNumber {
  kRoomsLayer,
  kWallsLayer,
  kInferredLayer,
  kNotSeenLayer,
  kDoorsLayer,
  kWindowsLayer,
  kDimensionsLayer,
  kNotesLayer
};

/// One storey's plan, in metres, laid out for a sheet of A3.
struct Drawing {
  /// Rooms are numbered from `first_room`.
  Drawing(const StoreyPlan& plan, int first_room);

  /// Those of the rooms are closed. Those of the walls have the room on their left.
  struct Stroke {
    LayerNumber layer;
    std::vector<Point2> points;
  };

  struct Label {
    LayerNumber layer;
    std::string text;
    Point2 middle;
    double height = 0;  ///< On paper, mm.
    double angle = 0;   ///< Anticlockwise, in degrees.
  };

  Eigen::AlignedBox2d extent;
  int scale = 0;  ///< As in 1 : 50.
  std::vector<Stroke> strokes;
  std::vector<Label> labels;
  std::string title;
  Words notes;

  /// The metres that a millimetre of paper stands for.
  double millimetre() const { return scale / 1000.0; }
};

/// The part of the sheet that the plan may take, mm.
inline constexpr double kPlanWidth = 390;
inline constexpr double kPlanHeight = 230;

/// `picture` is a JPEG of the drawing's extent to lay under it; or empty.
std::string encode_svg(const Drawing& drawing, std::string_view picture);
std::string encode_dxf(const Drawing& drawing);

}  // namespace reconstruct

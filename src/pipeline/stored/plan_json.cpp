#include "pipeline/stored/plan_json.h"

namespace reconstruct {
namespace {

double to_millimetres(double metres) { return std::round(1000 * metres) / 1000; }
Json or_null(const std::optional<double>& metres) { return metres ? Json(to_millimetres(*metres)) : Json(); }
Json place_json(const Point2& place) { return {to_millimetres(place.x()), to_millimetres(place.y())}; }

void add_walls(const Room& room, Json& entry) {
  entry["walls"] = entry["openings"] = Json::array();
  for (const Wall& wall : room.walls) {
    for (const Opening& opening : wall.openings) {
      entry["openings"].push_back({{"kind", opening.is_door() ? "door" : "window"},
                                   {"wall", entry["walls"].size()},
                                   {"from", place_json(wall.at(opening.from))},
                                   {"to", place_json(wall.at(opening.to))},
                                   {"width_m", to_millimetres(opening.to - opening.from)},
                                   {"bottom_m", to_millimetres(opening.bottom)},
                                   {"top_m", or_null(opening.top)}});
    }
    entry["walls"].push_back({{"length_m", to_millimetres(wall.length())},
                              {"tolerance_m", std::ceil(1000 * wall.tolerance) / 1000},
                              {"seen", wall.seen_share() >= 0.5},
                              {"seen_share", to_millimetres(wall.seen_share())},
                              {"found", wall.is_found}});
  }
}

}  // namespace

Json rooms_json(const std::vector<StoreyPlan>& plans, bool is_surveyed) {
  Json rooms = Json::array();
  for (int storey = 0; const StoreyPlan& plan : plans) {
    for (const Room& room : plan.rooms) {
      Json entry{{"storey", storey},
                 {"outline", Json::array()},
                 {"area_m2", to_millimetres(room.area())},
                 {"floor_m", to_millimetres(room.floor)},
                 {"ceiling_m", or_null(room.ceiling)},
                 {"closed", std::ranges::all_of(room.walls, &Wall::is_found)}};
      for (const Wall& wall : room.walls) entry["outline"].push_back(place_json(wall.start));
      if (is_surveyed) add_walls(room, entry);
      rooms.push_back(std::move(entry));
    }
    ++storey;
  }
  return rooms;
}

}  // namespace reconstruct

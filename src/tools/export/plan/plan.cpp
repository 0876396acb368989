#include "core/log.h"
#include "core/opencv_view.h"
#include "io/images/codecs.h"
#include "maps/top_view.h"
#include "pipeline/stored/plan_json.h"
#include "tools/export/plan/drawing.h"
#include "tools/export/scanned_place.h"
#include "tools/export/writers.h"

namespace reconstruct {

void export_plan(const FinishedRun& run, const ExportRequest& request, ExportFolder& folder) {
  constexpr int kQuality = 85;
  const ScannedPlace place(run, request.top_view ? WithColour::kYes : WithColour::kNo);
  std::vector<StoreyPlan> plans = find_rooms(place.scan, place.storeys());
  if (plans.empty())
    reject_file(run.root(), "shows no walls around a room; scan from inside it, and turn once round");
  const std::vector<double> sigmas = FinishedRun::pose_sigmas(run.results(), place.scan.frames);
  for (StoreyPlan& plan : plans) survey_walls(place.scan, sigmas, plan);
  folder.write("plan.json", json_text({{"format", 1},
                                       {"verdict", run.summary().value("verdict", Json())},
                                       {"rooms", rooms_json(plans, true)}},
                                      1) +
                                '\n');

  const std::string name = fs::weakly_canonical(request.datasets.front()).filename();
  int rooms = 0;
  for (size_t number = 0; number < plans.size(); ++number) {
    Drawing drawing(plans[number], rooms + 1);
    drawing.title = plans.size() == 1
                        ? "Floor plan of " + name
                        : fmt::format("Floor plan of {}, storey {} of {}", name, number + 1, plans.size());
    drawing.notes = {
        "Lengths are in metres, between the inner faces of the walls. Openings are measured to about 0.05 m.",
        "A tolerance is two standard deviations, from the camera's poses and the scatter of the surface.",
        "The sensor's own scale is not in it, and may be off by a few percent: check one length with a "
        "tape."};
    if (const std::string doubt = run.doubt(); !doubt.empty())
      drawing.notes.push_back("Caution, " + doubt + '.');
    const std::string stem = stem_of_storey("plan", number);
    const Image<Rgb> picture =
        request.top_view ? top_view(place.scan, plans[number].storey, drawing.extent) : Image<Rgb>();
    folder.write(stem + ".svg",
                 encode_svg(drawing, picture.empty() ? "" : encode_jpeg(as_mat(picture), kQuality)));
    folder.write(stem + ".dxf", encode_dxf(drawing));
    for (const Room& room : plans[number].rooms) {
      log::info(
          "room {}: {:.2f} m², ceiling {}{}", ++rooms, room.area(),
          room.ceiling ? fmt::format("{:.2f} m", *room.ceiling) : "not seen",
          std::ranges::all_of(room.walls, &Wall::is_found) ? "" : "; a part of its outline was never seen");
    }
  }
}

}  // namespace reconstruct

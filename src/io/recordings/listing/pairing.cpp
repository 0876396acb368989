#include "io/recordings/listing/pairing.h"

#include "core/error.h"

namespace reconstruct {
namespace {

/// (gap, colour, depth), smallest gap first.
std::vector<std::tuple<double, size_t, size_t>> near_in_time(const StampedFiles& colours,
                                                             const StampedFiles& depths, double tolerance) {
  constexpr size_t kRivals = 4;
  std::vector<std::tuple<double, size_t, size_t>> candidates;
  for (size_t c = 0; c < colours.size(); ++c) {
    const size_t next = std::partition_point(depths.begin(), depths.end(),
                                             [&](const StampedFile& d) { return d.time < colours[c].time; }) -
                        depths.begin();
    for (size_t d = next - std::min(next, kRivals); d < std::min(next + kRivals, depths.size()); ++d) {
      const double gap = std::abs(depths[d].time - colours[c].time);
      if (gap <= tolerance) candidates.emplace_back(gap, c, d);
    }
  }
  std::sort(candidates.begin(), candidates.end());
  return candidates;
}

void add_orphans(const StampedFiles& files, const std::vector<bool>& used, std::string_view lacks,
                 std::vector<FrameFiles>& frames) {
  for (size_t i = 0; i < files.size(); ++i) {
    if (!used[i])
      frames.push_back(
          {.time = files[i].time,
           .problem = fmt::format("{}: its {} image is missing", files[i].path.string(), lacks)});
  }
}

FrameFiles frame_of(const StampedFile* colour, const StampedFile& depth) {
  if (colour == nullptr)
    return {.time = depth.time, .depth = depth.path, .decode_depth = depth.decode, .twins = depth.twins};
  Words twins = depth.twins;
  twins.insert(twins.end(), colour->twins.begin(), colour->twins.end());
  return {.time = colour->time,
          .colour = colour->path,
          .depth = depth.path,
          .decode_colour = colour->decode,
          .decode_depth = depth.decode,
          .depth_time = depth.time,
          .twins = std::move(twins)};
}

size_t count_partners(const std::vector<int>& partners) {
  return partners.size() - std::count(partners.begin(), partners.end(), -1);
}

bool are_whole_numbers(const StampedFiles& files) {
  return std::all_of(files.begin(), files.end(),
                     [](const StampedFile& file) { return file.time == std::floor(file.time); });
}

/// The unit is that in which a step lasts from 2 ms to 2 s.
void convert_stamps(StampedFiles& colours, StampedFiles& depths, Dataset& dataset) {
  // Stamps with a smaller step than this are frame numbers, not a clock in some unit.
  constexpr double kMinStep = 5;
  const double step = typical_step(times_of(depths));
  if (step < kMinStep || !are_whole_numbers(depths) || !are_whole_numbers(colours) ||
      2 * count_partners(nearest_partners(colours, depths, kMaxTimeDifference)) >=
          std::min(colours.size(), depths.size()))
    return;
  const auto [per_second, unit] = step >= 2e6   ? std::pair(1e9, "ns")
                                  : step >= 2e3 ? std::pair(1e6, "µs")
                                                : std::pair(1e3, "ms");
  for (StampedFiles* files : {&colours, &depths}) {
    for (StampedFile& file : *files) file.time /= per_second;
  }
  dataset.findings.push_back(fmt::format(
      "stamps: assumed to be in {}, as they step by {:g}; associations.txt overrides that", unit, step));
}

}  // namespace

std::vector<int> nearest_partners(const StampedFiles& colours, const StampedFiles& depths, double tolerance) {
  std::vector<int> partners(depths.size(), -1);
  std::vector<bool> colour_used(colours.size());
  for (const auto& [gap, c, d] : near_in_time(colours, depths, tolerance)) {
    if (colour_used[c] || partners[d] >= 0) continue;
    colour_used[c] = true;
    partners[d] = c;
  }
  return partners;
}

double pairing_tolerance(const StampedFiles& colours, const StampedFiles& depths) {
  constexpr double kLongestPeriod = 0.2;  // s: images that are further apart show different views
  double period = kLongestPeriod;
  for (const StampedFiles* files : {&colours, &depths}) {
    if (files->size() > 1) period = std::min(period, typical_step(times_of(*files)));
  }
  return std::max(period / 2, kMaxTimeDifference);
}

void pair_streams(const StampedFiles& colours, const StampedFiles& depths, Dataset& dataset) {
  constexpr double kRare = 0.2;
  const std::vector<int> partners = nearest_partners(colours, depths, pairing_tolerance(colours, depths));
  const size_t alone = depths.size() - count_partners(partners);
  const bool keep_alone = alone > kRare * depths.size();
  for (size_t d = 0; d < depths.size(); ++d) {
    if (partners[d] >= 0 || keep_alone)
      dataset.frames.push_back(frame_of(partners[d] < 0 ? nullptr : &colours[partners[d]], depths[d]));
  }
  dataset.frames = one_per_time(std::move(dataset.frames));
  if (alone == 0 || colours.empty()) return;
  dataset.warnings.push_back(
      fmt::format("{} of {} depth images have no colour image near in time, and are {}", alone, depths.size(),
                  keep_alone ? "used without one" : "left out"));
}

std::vector<FrameFiles> frames_by_number(const StampedFiles& colours, const StampedFiles& depths,
                                         const StampedFiles& confidences) {
  const std::vector<int> photographs = nearest_partners(colours, depths, 0);
  const std::vector<int> ratings = nearest_partners(confidences, depths, 0);
  std::vector<FrameFiles> frames;
  for (size_t d = 0; d < depths.size(); ++d) {
    FrameFiles& frame =
        frames.emplace_back(frame_of(photographs[d] < 0 ? nullptr : &colours[photographs[d]], depths[d]));
    frame.depth_time.reset();
    if (ratings[d] >= 0) frame.confidence = confidences[ratings[d]].path;
  }
  return frames;
}

void pair_images(StampedFiles colours, StampedFiles depths, Dataset& dataset) {
  std::vector<FrameFiles>& frames = dataset.frames;
  if (colours.empty() || depths.empty()) {
    for (const StampedFile& depth : depths) frames.push_back(frame_of(nullptr, depth));
    return;
  }
  convert_stamps(colours, depths, dataset);
  const double tolerance = pairing_tolerance(colours, depths);
  const std::vector<int> partners = nearest_partners(colours, depths, tolerance);
  std::vector<bool> colour_used(colours.size());
  std::vector<bool> depth_used(depths.size());
  for (size_t d = 0; d < depths.size(); ++d) {
    if (partners[d] < 0) continue;
    colour_used[partners[d]] = depth_used[d] = true;
    frames.push_back(frame_of(&colours[partners[d]], depths[d]));
  }
  if (frames.empty() || frames.size() < std::min(colours.size(), depths.size()) / 20) {
    reject_file(dataset.folder,
                "the timestamps do not pair: {} colour images are within {:.3g} s of a depth image. Colour "
                "starts at {:.3f} ({}), depth at {:.3f} ({}). "
                "Give both the same clock, or list the pairs in associations.txt",
                frames.size(), tolerance, colours[0].time, colours[0].path.filename().string(),
                depths[0].time, depths[0].path.filename().string());
  }
  const size_t orphans = colours.size() + depths.size() - 2 * frames.size();
  if (are_whole_numbers(depths) && orphans <= std::max<size_t>(3, frames.size() / 10)) {
    add_orphans(colours, colour_used, "depth", frames);
    add_orphans(depths, depth_used, "colour", frames);
  } else if (orphans > 0) {
    dataset.warnings.push_back(
        fmt::format("{} colour and {} depth images have no partner in time and are left out",
                    colours.size() - frames.size(), depths.size() - frames.size()));
  }
  frames = one_per_time(std::move(frames));
}

}  // namespace reconstruct

// ROS 1 and ROS 2 bags, and those of RealSense's recorder.
#include "core/error.h"
#include "io/containers/archive.h"
#include "io/recordings/bags/bag_topics.h"
#include "io/recordings/layouts/layouts.h"
#include "io/recordings/listing/choice.h"

namespace reconstruct {
namespace {

bool is_bag_file(const fs::path& file) {
  return file_starts_with(file, kRos1Magic) || file_starts_with(file, kMcapMagic) ||
         (lower_case(file.extension()) == ".db3" && file_starts_with(file, kSqliteMagic));
}

/// ROS 2 splits a recording into numbered files, and may compress each.
std::vector<fs::path> ros2_files(const fs::path& folder) {
  std::vector<fs::path> files;
  for (const fs::path& entry : entries_of(folder)) {
    const std::string ending = lower_case((entry.extension() == ".zstd" ? entry.stem() : entry).extension());
    if (ending == ".db3" || ending == ".mcap") files.push_back(entry);
  }
  // Playing a compressed bag leaves each file unpacked beside it, perhaps only in part.
  std::erase_if(files, [](const fs::path& file) { return fs::exists(fs::path(file) += ".zstd"); });
  // A crash leaves no metadata.yaml. Without it, the files must be one series.
  const bool one_series = std::all_of(files.begin(), files.end(), [&](const fs::path& file) {
    const auto series = [](const std::string& name) { return name.substr(0, name.rfind('_')); };
    return series(file.filename()) == series(files.front().filename());
  });
  return has_entry(folder, {"metadata.yaml"}) || one_series ? files : std::vector<fs::path>();
}

bool is_ros_bag(const fs::path& path) { return is_bag_file(path) || !ros2_files(path).empty(); }

StampedFiles at_arrival(const ImageTopic& topic) {
  StampedFiles images = topic.images;
  for (size_t i = 0; i < images.size(); ++i) images[i].time = topic.received[i];
  return one_per_time(std::move(images));
}

/// By the headers' stamps, unless those are missing or on two clocks.
void pair_topics(const ImageTopic& colour, const ImageTopic& depth, Dataset& dataset) {
  const auto usable_frames = [&](const StampedFiles& colours, const StampedFiles& depths) -> size_t {
    const std::vector<int> partners = nearest_partners(colours, depths, pairing_tolerance(colours, depths));
    return colour.images.empty() ? depths.size()
                                 : partners.size() - std::count(partners.begin(), partners.end(), -1);
  };
  const StampedFiles colours = one_per_time(colour.images);
  const StampedFiles depths = one_per_time(depth.images);
  if (2 * usable_frames(colours, depths) >= usable_frames(at_arrival(colour), at_arrival(depth)))
    return pair_streams(colours, depths, dataset);
  dataset.warnings.emplace_back(
      "the images' own stamps are missing or do not pair, so the times at which the bag received them are "
      "used");
  pair_streams(at_arrival(colour), at_arrival(depth), dataset);
}

/// A recorder's own notes have the sensor's times where the headers have only those of arrival.
void use_sensor_stamps(const VendorNotes& vendor, const std::string& name, ImageTopic& topic) {
  StampedFiles stamped = topic.images;
  for (size_t i = 0; i < stamped.size(); ++i) {
    const std::optional<double> stamp = vendor.stamp(name, topic.received[i]);
    // The notes on the very last image may be missing, as after a crash.
    if (!stamp && (i == 0 || i + 1 < stamped.size())) return;
    stamped[i].time = stamp ? *stamp : stamped[i - 1].time + topic.received[i] - topic.received[i - 1];
  }
  topic.images = std::move(stamped);
}

std::optional<ColourCamera> camera_of_topic(const BagIndex& bag, const std::string& images) {
  const auto found = camera_of_images(bag, images);
  if (!found) return std::nullopt;
  const CameraInfo& info = found->second;
  if (!names_rectified(images)) return ColourCamera{info.raw, info.lens};
  return ColourCamera{info.rectified.fx > 0 ? info.rectified : info.raw};
}

void read_bag_rig(const BagIndex& bag, const std::string& colour, const std::string& depth,
                  Dataset& dataset) {
  constexpr double kSameSpot = 1e-5;  // m
  std::optional<ColourCamera> of_colour = colour.empty() ? std::nullopt : camera_of_topic(bag, colour);
  const std::optional<ColourCamera> of_depth = camera_of_topic(bag, depth);
  if (const std::optional<ColourCamera>& taken = of_depth ? of_depth : of_colour) {
    set_camera(dataset, taken->camera, camera_of_images(bag, of_depth ? depth : colour)->first);
    dataset.rig.depth_lens = taken->lens;
    dataset.camera_origin.is_for_colour = true;  // Either way, the images may have been shrunk since.
  }
  if (!of_colour) return;
  if (!of_depth) {
    dataset.warnings.push_back(fmt::format(
        "{} has no CameraInfo, so that of colour is taken for it; --intrinsics overrides that", depth));
    return;
  }
  const std::optional<Pose> offset = bag.image_from_image(colour, depth);
  const bool same_camera = same_intrinsics(of_colour->camera, of_depth->camera) &&
                           of_colour->lens.coefficients == of_depth->lens.coefficients;
  if (offset && displacement(*offset, 1) > kSameSpot) of_colour->colour_from_depth = to_matrix(*offset);
  if (!same_camera || of_colour->colour_from_depth != kIdentity) dataset.rig.colours = {*of_colour};
  if (!offset && !same_camera)
    dataset.warnings.emplace_back(
        "no transform links the frames of colour and depth, so the cameras are taken to share a centre; "
        "record /tf_static too");
}

void read_depth_topics(BagIndex& bag, const DatasetOptions& options, Dataset& dataset) {
  const std::string depth = choose_depth_topic(bag, options, dataset.folder);
  const std::string colour = choose_colour_topic(bag, depth, options, dataset.folder);
  pair_topics(colour.empty() ? ImageTopic() : bag.images[colour], bag.images[depth], dataset);
  for (const auto& [name, topic] : bag.images) {
    if (name != depth && name != colour)
      dataset.findings.push_back(fmt::format("not used: {} (dataset.depth and dataset.colour choose)", name));
  }
  dataset.containers.streams = depth + ' ' + colour;
  read_bag_rig(bag, colour, depth, dataset);
  read_imu_topics(bag, depth, dataset);
  if (bag.vendor.holds_disparity())
    reject_file(dataset.folder,
                "holds raw disparity, which only Orbbec's SDK turns into depth; record with the "
                "conversion to depth set to hardware");
  if (const std::optional<double> unit = bag.vendor.metres_per_unit(depth))
    return set_depth_scale(dataset, std::round(100 / *unit) / 100, ScaleEvidence::kStated,
                           "the bag's depth unit");
  // ROS has whole numbers in millimetres by convention. A maker's own recorder has the camera's unit.
  const bool is_of_maker = !bag.vendor.name().empty() || is_orbbec_stream(depth);
  set_depth_scale(dataset, 1000, is_of_maker ? ScaleEvidence::kNone : ScaleEvidence::kConvention);
}

void read_ros_bag(const fs::path& path, const DatasetOptions& options, Dataset& dataset) {
  BagIndex bag;
  for (const fs::path& stored : is_bag_file(path) ? std::vector{path} : ros2_files(path)) {
    const fs::path file = is_archive(stored) ? unpack_for(stored, dataset) / stored.stem() : stored;
    const BagCondition condition = fs::file_size(file) == 0 ? BagCondition{true} : bag.add(file);
    if (condition.is_cut_short) dataset.cut_short.push_back(stored);
    if (condition.damaged_stretches > 0)
      dataset.losses.push_back(fmt::format("{} is damaged in {} place(s), and the messages there are lost",
                                           stored.string(), condition.damaged_stretches));
    dataset.containers.files.push_back(file);
  }
  if (bag.unreadable > 0)
    dataset.warnings.push_back(
        fmt::format("{} messages cannot be read. The first: {}", bag.unreadable, bag.first_problem));
  for (auto& [name, topic] : bag.images) use_sensor_stamps(bag.vendor, name, topic);
  if (!read_stereo_topics(bag, path, options, dataset)) read_depth_topics(bag, options, dataset);
  dataset.layout = !bag.vendor.name().empty()           ? bag.vendor.name() + " bag"
                   : file_starts_with(path, kRos1Magic) ? "ROS 1 bag"
                                                        : "ROS 2 bag";
}

}  // namespace

const Layout kRosBagLayout{"ROS bag", is_ros_bag, read_ros_bag};

}  // namespace reconstruct

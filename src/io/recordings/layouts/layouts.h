#pragma once

#include "io/recordings/cameras/calibration.h"
#include "io/recordings/imu_files.h"
#include "io/recordings/listing/image_series.h"
#include "io/recordings/listing/pairing.h"
#include "io/recordings/reference.h"
#include "io/results/trajectory_file.h"

namespace reconstruct {

/// One way of storing a recording, in a folder or in a file.
struct Layout {
  std::string_view name;
  bool (*matches)(const fs::path& path);
  void (*read)(const fs::path& path, const DatasetOptions& options, Dataset& dataset);
};

extern const Layout kArkitScenesLayout;
extern const Layout kAzureKinectLayout;
extern const Layout kBopLayout;
extern const Layout kEth3dLayout;
extern const Layout kIclLayout;
extern const Layout kIclRawLayout;
extern const Layout kInfinitamLayout;
extern const Layout kNerfstudioLayout;
extern const Layout kOpen3dLayout;
extern const Layout kPlainLayout;
extern const Layout kPolycamLayout;
extern const Layout kRecord3dLayout;
extern const Layout kReplicaLayout;
extern const Layout kRosBagLayout;
extern const Layout kScanNetLayout;
extern const Layout kScannerAppLayout;
extern const Layout kSensLayout;
extern const Layout kSevenScenesLayout;
extern const Layout kStereoLayout;
extern const Layout kStrayLayout;
extern const Layout kTartanAirLayout;
extern const Layout kTumLayout;

/// For any folder that no other matches.
extern const Layout kHomeMadeLayout;

/// The first layout that matches, or null.
const Layout* detect_layout(const fs::path& path);

/// The one recording or archive that lies in a folder or a little below it, or an empty path. Throws
/// InputError, with a list, when there are several.
fs::path only_recording_in(const fs::path& folder, const Dataset& dataset);

/// Says what was found in `place`, which is the dataset or its unpacked content.
[[noreturn]] void reject_unknown_layout(const fs::path& place, const std::vector<ImageSeries>& series,
                                        const Dataset& dataset);

/// Unpacks an archive for as long as the dataset lives, and returns the folder.
fs::path unpack_for(const fs::path& archive, Dataset& dataset);

/// From a camera with OpenGL's axes, y up and z back, as ARKit's has.
Pose from_opengl_camera(const Pose& world_from_camera);

/// Completes each frame from the JSON file of its number. Frames whose file is missing or damaged, as a crash
/// leaves the last, are left out with a warning.
void describe_frames(const StampedFiles& descriptions, void (*describe)(const Document&, FrameFiles&),
                     Dataset& dataset);

/// Takes the rig's camera from the frames' own, which are for the colour images.
void use_frame_cameras(Dataset& dataset, const std::string& source);

}  // namespace reconstruct

#pragma once

#include "io/recordings/listing/listing.h"

// Matching images with each other.
namespace reconstruct {

/// Pairs colour and depth one to one, nearest in time first. Without any colour, each depth image is a frame.
///
/// Two free-running cameras always leave some images unpaired, and those are counted. Where the stamps are
/// frame numbers, an image without a partner becomes a frame with a problem.
///
/// Integer stamps that do not pair as they are get their unit, ms, µs or ns, from the size of their step.
void pair_images(StampedFiles colours, StampedFiles depths, Dataset& dataset);

/// For each depth image, the colour image that is nearest in time and not nearer to another, or −1.
std::vector<int> nearest_partners(const StampedFiles& colours, const StampedFiles& depths, double tolerance);

/// Half the period of the faster of two free-running cameras, and at least kMaxTimeDifference.
double pairing_tolerance(const StampedFiles& colours, const StampedFiles& depths);

/// Makes frames of streams whose stamps are in seconds. Depth without a partner is left out if that is rare,
/// and else makes frames without a photograph.
void pair_streams(const StampedFiles& colours, const StampedFiles& depths, Dataset& dataset);

/// A frame of each depth image, with the photograph and the confidence map of the same number, where there is
/// one.
std::vector<FrameFiles> frames_by_number(const StampedFiles& colours, const StampedFiles& depths,
                                         const StampedFiles& confidences);

}  // namespace reconstruct

#include "model/texture/canvas.h"

#include <cstring>

#include "model/sampling.h"

namespace reconstruct {
namespace {

/// A texel's weights sum to this, and to at most one more for each shot. That must stay below 257.
constexpr float kFullWeight = 230;

// One baseline vector register holds two pixels in 16 bits, or one in floats, on every processor.
using Bytes = uint8_t __attribute__((vector_size(16)));
using Shorts = uint16_t __attribute__((vector_size(16)));
using Ints = int32_t __attribute__((vector_size(16)));
using Longs = uint64_t __attribute__((vector_size(16)));
using Floats = float __attribute__((vector_size(16)));

/// Two pixels that lie `skipped` bytes into a word of eight.
Shorts pixel_pair(const uint8_t* word, int skipped) {
  uint64_t bytes = 0;
  std::memcpy(&bytes, word, sizeof bytes);
  const auto wide = reinterpret_cast<Bytes>(Longs{bytes, 0} >> (8 * skipped));
  return reinterpret_cast<Shorts>(
      __builtin_shufflevector(wide, Bytes{}, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23));
}

/// 256 times the colour at a place that is given in sixteenths of a pixel. The fourth value means nothing.
Floats bilinear(const Image<Rgb>& image, int u, int v) {
  const uint8_t* corner = image.row(v >> 4)[u >> 4].data();
  const Shorts top = pixel_pair(corner, 0);
  const Shorts bottom =
      pixel_pair(corner + ptrdiff_t{3} * image.width - 2, 2);  // The image may end after these.
  const Shorts left = (top << 4) + (bottom - top) * static_cast<uint16_t>(v & 15);
  const Shorts right = __builtin_shufflevector(left, Shorts{}, 3, 4, 5, 6, 7, 8, 9, 10);
  const Shorts sum = (left << 4) + (right - left) * static_cast<uint16_t>(u & 15);
  return __builtin_convertvector(
      reinterpret_cast<Ints>(__builtin_shufflevector(sum, Shorts{}, 0, 8, 1, 9, 2, 10, 3, 11)), Floats);
}

/// Adds the photograph's colours from `start` towards `end` to a short run of texels, which share a weight
/// and a gain.
void add_stroke(const Image<Rgb>& image, const Eigen::Array2f& start, const Eigen::Array2f& end,
                const Eigen::Array3f& gain, int weight, std::span<uint64_t> sums) {
  constexpr int kFraction = 12;  // Bits beyond the sixteenths.
  const Eigen::Array2f last(image.width - 1.1F, image.height - 1.1F);
  if (!(start + end).allFinite()) return;
  const auto fixed = [&](const Eigen::Array2f& pixel) {
    return (((pixel + 1 / 32.0F).max(0).min(last)) * (16 << kFraction)).cast<int>().eval();
  };
  Eigen::Array2i place = fixed(start);
  const Eigen::Array2i step = (fixed(end) - place) / static_cast<int>(sums.size());
  const Floats factors = Floats{gain[0], gain[1], gain[2], 0} * (weight / 256.0F);
  const Floats most = Floats{} + 255.0F * weight;
  for (uint64_t& sum : sums) {
    const Floats colour = factors * bilinear(image, place.x() >> kFraction, place.y() >> kFraction);
    const auto halves = reinterpret_cast<Longs>(__builtin_convertvector(colour < most ? colour : most, Ints));
    // The fields are then red, blue, green and the weight.
    sum += halves[0] | halves[1] << 16 | static_cast<uint64_t>(weight) << 48;
    place += step;
  }
}

/// Whether a shot has a visible share of a triangle's blend.
bool counts_on(const Triangle& corners, int shot, const std::vector<Ranking>& weights) {
  constexpr float kLeastShare = 0.06F;
  return std::ranges::any_of(corners,
                             [&](int32_t corner) { return weights[corner].quality_of(shot) > kLeastShare; });
}

}  // namespace

Canvas::Canvas(const Mesh& mesh, const Points& moved, const std::vector<Chart>& charts,
               const std::vector<Ranking>& weights, size_t shots)
    : mesh_(mesh),
      moved_(moved),
      charts_(charts),
      weights_(weights),
      texels_(mesh.triangles.size()),
      triangles_of_shot_(shots) {
  size_t count = 0;
  for (const Chart& chart : charts) {
    for (const TexelRun& run : chart.runs) {
      Texels& own = texels_[run.triangle];
      if (own.runs.empty()) {
        own = {&chart, {&run, 0}, count};
        for (const int shot : shots_of(mesh.triangles[run.triangle], weights)) {
          if (counts_on(mesh.triangles[run.triangle], shot, weights))
            triangles_of_shot_[shot].push_back(run.triangle);
        }
      }
      own.runs = {own.runs.data(), own.runs.size() + 1};
      count += run.end - run.begin;
    }
  }
  sums_.resize(count);
}

void Canvas::paint(size_t number, const Shot& shot, const Correction& correction,
                   const Photograph& photograph, const Visibility& visibility) {
  const Camera& camera = photograph.camera;
  const Eigen::Array2f focal(camera.fx, camera.fy);
  // The openness fades over four pixels of the visibility map, so it is read about that far apart.
  const int stride = std::clamp<int>(4 * camera.fx / visibility.view().camera().fx, 1, 16);
  if (std::min(photograph.image.width, photograph.image.height) < 2) return;
  for (const int32_t triangle : triangles_of_shot_[number]) {
    // At each corner: its point, and what the fields and the blend give there.
    Eigen::Matrix3f points;
    Eigen::Matrix3f rendered;
    Eigen::Matrix<float, 8, 3> values = Eigen::Matrix<float, 8, 3>::Zero();
    for (int k = 0; k < 3; ++k) {
      const int32_t vertex = mesh_.triangles[triangle][k];
      points.col(k) = visibility.view().in_camera(moved_[vertex]);
      rendered.col(k) = visibility.view().in_camera(mesh_.vertices[vertex]);
      const Eigen::Vector3f ahead = points.col(k).cwiseMax(Eigen::Vector3f(-1e6F, -1e6F, 1e-3F));
      const Eigen::Vector2f ray = visibility.ray_to(ahead);
      const Eigen::Vector2f place = place_in(camera, ray);
      values.col(k).head<6>() << shot.gain.cast<float>().array() *
                                     correction.log_gain.at(place).array().exp(),
          kFullWeight * weights_[vertex].quality_of(number),
          focal * (ray - ahead.hnormalized() + correction.warp.at(place)).array() +
              Eigen::Array2f(camera.cx, camera.cy);
    }
    const Texels& texels = texels_[triangle];
    const Eigen::Matrix3f weights_from_texel = barycentric_map(texels.chart->flat(mesh_, triangle));
    if (!weights_from_texel.allFinite()) continue;
    const Eigen::Vector3f along = points * weights_from_texel.col(0);
    const Eigen::Vector3f rendered_along = rendered * weights_from_texel.col(0);
    const std::lock_guard lock(guards_[triangle % guards_.size()]);
    uint64_t* sum = &sums_[texels.first];
    for (const TexelRun& run : texels.runs) {
      const Eigen::Vector3f first = weights_from_texel * Eigen::Vector3f(run.begin, run.y, 1);
      const int length = run.end - run.begin;
      const Eigen::Vector3f point = points * first;
      const Eigen::Vector3f rendered_point = rendered * first;
      const Eigen::Matrix<float, 8, 1> value = values * clamped_weights(first);
      const Eigen::Matrix<float, 8, 1> step =
          (values * clamped_weights(first + length * weights_from_texel.col(0)) - value) / length;
      const auto pixel_at = [&](float i) -> Eigen::Vector2f {
        return focal * (point + i * along).hnormalized().array() + (value + i * step).segment<2>(4).array();
      };
      Eigen::Vector2f end = pixel_at(0);
      for (int i = 0; i < length; i += stride) {
        const int count = std::min(stride, length - i);
        const Eigen::Vector2f start = std::exchange(end, pixel_at(i + count));
        const float middle = i + (count - 1) / 2.0F;
        const float open = visibility.at(rendered_point + middle * rendered_along);
        if (open == 0) continue;
        const Eigen::Vector4f here = value.head<4>() + middle * step.head<4>();
        add_stroke(photograph.image, start, end, here.head<3>(), 1 + static_cast<int>(open * here[3]),
                   {sum + i, static_cast<size_t>(count)});
      }
      sum += length;
    }
  }
}

void Canvas::copy_chart(size_t chart, const Eigen::Vector2i& corner, Image<Rgb>& page,
                        Image<uint8_t>& covered) const {
  for (const int32_t triangle : charts_[chart].triangles) {
    const Eigen::Matrix3f weights_from_texel = barycentric_map(charts_[chart].flat(mesh_, triangle));
    Eigen::Matrix3f colours;
    for (int k = 0; k < 3; ++k) colours.col(k) = to_floats(mesh_.colours[mesh_.triangles[triangle][k]]);
    const uint64_t* sum = sums_.data() + texels_[triangle].first;
    for (const TexelRun& run : texels_[triangle].runs) {
      for (int x = run.begin; x < run.end; ++x, ++sum) {
        const auto field = [&](int number) { return static_cast<float>(*sum >> (16 * number) & 0xFFFF); };
        page.row(corner.y() + run.y)[corner.x() + x] =
            *sum == 0 ? to_rgb(colours * clamped_weights(weights_from_texel * Eigen::Vector3f(x, run.y, 1)))
                      : to_rgb(Eigen::Array3f(field(0), field(2), field(1)) / field(3));
        covered.row(corner.y() + run.y)[corner.x() + x] = 255;
      }
    }
  }
}

}  // namespace reconstruct

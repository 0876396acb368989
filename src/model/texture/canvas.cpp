#include "model/texture/canvas.h"

#include <opencv2/imgproc.hpp>

#include "core/opencv_view.h"
#include "model/sampling.h"

namespace reconstruct {
namespace {

/// A texel's weights sum to this, and to at most one more for each shot. That must stay below 257.
constexpr float kFullWeight = 230;

/// A short run of texels in one row, which share a weight and a gain.
struct Stroke {
  std::mutex* guard;  ///< Of the sums.
  uint64_t* sums;
  int length;
  int weight;
  Eigen::Array3f gain;
};

/// Collects strokes, so that the library can sample many places of a photograph at once.
class Brush {
 public:
  static constexpr int kLongestStroke = 8;

  explicit Brush(const Image<Rgb>& image) : image_(as_mat(image)) {}

  void add(const Stroke& stroke, const Eigen::Vector2f& pixel, const Eigen::Vector2f& step) {
    cv::Vec2f* places = pixels_[0] + count_;
    for (int i = 0; i < kLongestStroke; ++i) places[i] = {pixel.x() + i * step.x(), pixel.y() + i * step.y()};
    strokes_.push_back(stroke);
    if (count_ += stroke.length; count_ >= kCapacity) flush();
  }

  void flush() {
    if (count_ == 0) return;
    cv::remap(image_, colours_, pixels_.colRange(0, count_), {}, cv::INTER_LINEAR, cv::BORDER_REPLICATE);
    const cv::Vec3b* colour = colours_[0];
    for (auto stroke = strokes_.begin(); stroke != strokes_.end();) {
      std::mutex* guard = stroke->guard;
      for (const std::lock_guard lock(*guard); stroke != strokes_.end() && stroke->guard == guard; ++stroke)
        apply(*stroke, std::exchange(colour, colour + stroke->length));
    }
    strokes_.clear();
    count_ = 0;
  }

 private:
  static constexpr int kCapacity = 4096;

  static void apply(const Stroke& stroke, const cv::Vec3b* colours) {
    const Eigen::Array3i factors = (256 * stroke.weight * stroke.gain.min(16)).cast<int>();
    const int most = 255 * stroke.weight;
    const uint64_t weight = static_cast<uint64_t>(stroke.weight) << 48;
    for (int i = 0, length = stroke.length; i < length; ++i) {
      const auto field = [&](int k) {
        return static_cast<uint64_t>(std::min(factors[k] * colours[i][k] >> 8, most)) << (16 * k);
      };
      stroke.sums[i] += field(0) | field(1) | field(2) | weight;
    }
  }

  cv::Mat image_;
  cv::Mat2f pixels_ = cv::Mat2f(1, kCapacity + kLongestStroke);
  cv::Mat3b colours_;
  std::vector<Stroke> strokes_;
  int count_ = 0;
};

/// Whether a shot has a visible share of a triangle's blend.
bool counts_on(const Triangle& corners, int shot, const std::vector<Ranking>& weights) {
  constexpr float kLeastShare = 0.06F;
  return std::ranges::any_of(corners,
                             [&](int32_t corner) { return weights[corner].quality_of(shot) > kLeastShare; });
}

}  // namespace

Canvas::Canvas(const Mesh& mesh, const std::vector<Chart>& charts, const std::vector<Ranking>& weights,
               size_t shots)
    : mesh_(mesh),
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
  // The visibility map has no finer resolution than this stride.
  const int stride =
      std::clamp<int>(1.5F * camera.fx / visibility.view().camera().fx, 1, Brush::kLongestStroke);
  Brush brush(photograph.image);
  for (const int32_t triangle : triangles_of_shot_[number]) {
    // At each corner: its point, and what the fields and the blend give there.
    Eigen::Matrix3f points;
    Eigen::Matrix<float, 8, 3> values = Eigen::Matrix<float, 8, 3>::Zero();
    for (int k = 0; k < 3; ++k) {
      const int32_t vertex = mesh_.triangles[triangle][k];
      points.col(k) = visibility.view().in_camera(mesh_.vertices[vertex]);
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
    uint64_t* sum = &sums_[texels.first];
    for (const TexelRun& run : texels.runs) {
      const Eigen::Vector3f first = weights_from_texel * Eigen::Vector3f(run.begin, run.y, 1);
      const int length = run.end - run.begin;
      const Eigen::Vector3f point = points * first;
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
        const float open = visibility.at(point + middle * along);
        if (open == 0) continue;
        const Eigen::Vector4f here = value.head<4>() + middle * step.head<4>();
        brush.add({&guards_[triangle % guards_.size()], sum + i, count, 1 + static_cast<int>(open * here[3]),
                   here.head<3>()},
                  start, (end - start) / count);
      }
      sum += length;
    }
  }
  brush.flush();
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
                      : to_rgb(Eigen::Array3f(field(0), field(1), field(2)) / field(3));
        covered.row(corner.y() + run.y)[corner.x() + x] = 255;
      }
    }
  }
}

}  // namespace reconstruct

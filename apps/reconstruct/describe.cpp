#include <fmt/core.h>

#include "commands.h"
#include "io/images/image_file.h"
#include "io/results/npy.h"
#include "pipeline/side_inputs.h"

namespace reconstruct::cli {

void describe_command(const std::string& image, const std::string& output, const Options& options) {
  const Image<Rgb> colour = read_colour_image(image);
  const DescriptorImage described = load_network(settings_of(options).descriptors).describe(colour);
  const auto size = [](auto count) { return static_cast<size_t>(count); };
  OutputFile file(output);
  file.write(npy_header("'<f4'", {size(colour.height), size(colour.width), size(described.cells.cols())}));
  for (int y = 0; y < colour.height; ++y) {
    for (int x = 0; x < colour.width; ++x)
      file.write(bytes_of(described.at(x, y).data(), described.cells.cols()));
  }
  file.commit();
  fmt::print("wrote {}x{}x{} values to {}\n", colour.height, colour.width, described.cells.cols(), output);
}

}  // namespace reconstruct::cli

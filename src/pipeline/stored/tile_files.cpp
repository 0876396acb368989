#include "pipeline/stored/tile_files.h"

#include "io/byte_reader.h"
#include "io/results/ply.h"

namespace reconstruct {

Mesh TileFiles::mesh(size_t tile, const std::string& kind) const {
  return decode_mesh(stage.read(name(tile, kind)), name(tile, kind));
}

std::vector<Surfel> TileFiles::surfels(size_t tile) const {
  return decode_surfels(stage.read(name(tile, files::kSurfels)), name(tile, files::kSurfels));
}

std::vector<float> TileFiles::floats(size_t tile, const std::string& kind) const {
  const std::string bytes = stage.read(name(tile, kind));
  ByteReader reader(bytes);
  return map_in_turn(bytes.size() / sizeof(float), [&](size_t) { return reader.read<float>(); });
}

void TileFiles::write(size_t tile, const std::string& kind, const std::vector<float>& values) const {
  write(tile, kind, bytes_of(values.data(), values.size()));
}

}  // namespace reconstruct

#include "io/results/pieces_file.h"

#include "io/byte_reader.h"

namespace reconstruct {
namespace {

constexpr std::string_view kPiecesMagic = "RTP2";  // The digit is the format's version.
constexpr std::string_view kPiecesWithoutFilled = "RTP1";

template <class T>
void append_list(const std::vector<T>& values, std::string& bytes) {
  const uint64_t size = values.size() * sizeof(T);
  bytes.append(bytes_of(&size)).append(bytes_of(values.data(), values.size()));
}

template <class T>
void take_list(ByteReader& reader, std::vector<T>& values) {
  const std::string_view bytes = reader.counted<uint64_t>();
  values.resize(bytes.size() / sizeof(T));
  bytes.copy(reinterpret_cast<char*>(values.data()), values.size() * sizeof(T));
}

}  // namespace

std::string encode_pieces(const std::vector<ModelPiece>& pieces) {
  std::string bytes(kPiecesMagic);
  for (const ModelPiece& piece : pieces) {
    bytes.append(bytes_of(&piece.texture.width)).append(bytes_of(&piece.texture.height));
    append_list(piece.texture.pixels, bytes);
    append_list(piece.vertices, bytes);
    append_list(piece.texture_coordinates, bytes);
    append_list(piece.triangles, bytes);
    const uint64_t filled = piece.filled;
    bytes.append(bytes_of(&filled));
  }
  return bytes;
}

std::vector<ModelPiece> decode_pieces(std::string_view bytes, const fs::path& file) {
  return naming(file, [&] {
    ByteReader reader(bytes);
    const std::string_view magic = reader.take(kPiecesMagic.size());
    if (magic != kPiecesMagic && magic != kPiecesWithoutFilled)
      reject("is not a tile of this format version");
    std::vector<ModelPiece> pieces;
    while (reader.left() > 0) {
      ModelPiece& piece = pieces.emplace_back();
      piece.texture.width = reader.read<int>();
      piece.texture.height = reader.read<int>();
      take_list(reader, piece.texture.pixels);
      take_list(reader, piece.vertices);
      take_list(reader, piece.texture_coordinates);
      take_list(reader, piece.triangles);
      if (magic == kPiecesMagic) piece.filled = reader.read<uint64_t>();
    }
    return pieces;
  });
}

}  // namespace reconstruct

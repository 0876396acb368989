#include "pipeline/stored/semantic_file.h"

#include "io/byte_reader.h"
#include "io/text.h"
#include "pipeline/stored/stored.h"

namespace reconstruct {
namespace {

constexpr std::string_view kSemanticMagic = "RSM1";

float finite_float(ByteReader& reader) {
  constexpr float kLargest = 1e9;
  const auto value = reader.read<float>();
  if (!(std::abs(value) < kLargest)) reject("is damaged: it holds the number {}", value);
  return value;
}

RelevanceMachine read_machine(ByteReader& reader) {
  RelevanceMachine machine{reader.read<int32_t>(), finite_float(reader)};
  for (auto count = reader.read<uint32_t>(); count > 0; --count) {
    RelevanceVector& vector = machine.vectors.emplace_back();
    for (float* value :
         {&vector.centre.x(), &vector.centre.y(), &vector.centre.z(), &vector.width, &vector.weight})
      *value = finite_float(reader);
    if (vector.width <= 0) reject("is damaged: a kernel has no width");
  }
  return machine;
}

SemanticMap read_map(ByteReader reader) {
  if (!reader.rest().starts_with(kSemanticMagic)) {
    reject("{}", reader.rest().starts_with("RSM") ? "has a newer format than this program's RSM1; upgrade"
                                                  : "is not a semantic map");
  }
  reader.take(kSemanticMagic.size());
  SemanticMap map{finite_float(reader)};
  for (auto count = reader.read<uint32_t>(); count > 0; --count) {
    std::string& name = map.classes[reader.read<int32_t>()];
    name = reader.counted();
    if (!is_utf8(name)) reject("is damaged: a name is no text");
  }
  for (auto count = reader.read<uint32_t>(); count > 0; --count) {
    std::vector<RelevanceMachine>& machines = map.cells[reader.read<Cell>()];
    for (auto left = reader.read<uint32_t>(); left > 0; --left) {
      if (!map.classes.contains(machines.emplace_back(read_machine(reader)).label))
        reject("is damaged: a class has no name");
    }
  }
  if (map.cell_size <= 0 || reader.left() > 0) reject("is damaged");
  return map;
}

}  // namespace

std::string encode_semantic_map(const SemanticMap& map) {
  std::string bytes(kSemanticMagic);
  const auto put = [&](const auto&... values) { (bytes.append(bytes_of(&values)), ...); };
  const auto size_of = [](const auto& items) { return static_cast<uint32_t>(items.size()); };
  put(map.cell_size, size_of(map.classes));
  for (const auto& [label, name] : map.classes) {
    put(label, size_of(name));
    bytes += name;
  }
  put(size_of(map.cells));
  for (const auto& [cell, machines] : map.cells) {
    put(cell, size_of(machines));
    for (const auto& [label, bias, vectors] : machines) {
      put(label, bias, size_of(vectors));
      for (const auto& [centre, width, weight] : vectors) put(centre, width, weight);
    }
  }
  return bytes;
}

SemanticMap decode_semantic_map(std::string_view bytes, const fs::path& file) {
  return naming(file, [&] { return read_map(ByteReader(bytes)); });
}

SemanticMap read_semantic_map(const fs::path& path) {
  std::error_code error;
  if (!fs::is_directory(path, error)) return decode_semantic_map(read_file(path), path);
  if (!fs::exists(path / files::kSemanticMap, error))
    reject_file(path, "has no {}; run with --labels or --detections first", files::kSemanticMap);
  return read_semantic_map(path / files::kSemanticMap);
}

}  // namespace reconstruct

#include "io/results/ply_parse.h"

#include <algorithm>
#include <charconv>
#include <fstream>
#include <optional>
#include <sstream>

#include "core/limits.h"
#include "io/byte_reader.h"

namespace reconstruct {
namespace {

struct PlyType {
  std::string_view name;
  std::string_view alias;
  size_t size;
  double (*read)(std::string_view bytes);
  double full_colour;
};

template <class T>
constexpr PlyType ply_type(std::string_view name, std::string_view alias, double full_colour = 255) {
  return {name, alias, sizeof(T),
          [](std::string_view bytes) -> double { return ByteReader(bytes).read<T>(); }, full_colour};
}

constexpr std::array kPlyTypes{
    ply_type<int8_t>("char", "int8"),       ply_type<uint8_t>("uchar", "uint8"),
    ply_type<int16_t>("short", "int16"),    ply_type<uint16_t>("ushort", "uint16", 65535),
    ply_type<int32_t>("int", "int32"),      ply_type<uint32_t>("uint", "uint32"),
    ply_type<float>("float", "float32", 1), ply_type<double>("double", "float64", 1)};

const PlyType& ply_type_named(const std::string& name) {
  for (const PlyType& type : kPlyTypes) {
    if (type.name == name || type.alias == name) return type;
  }
  reject("has a property of the unknown type '{:.40}'", name);
}

struct PlyProperty {
  std::string name;
  const PlyType* type = nullptr;
  const PlyType* count = nullptr;  ///< Of a list.
};

struct PlyElement {
  std::string name;
  size_t count = 0;
  std::vector<PlyProperty> properties;

  /// The positions of three properties, if it has them all.
  std::optional<Eigen::Array3i> find(const std::array<std::string_view, 3>& names) const {
    Eigen::Array3i found;
    for (int k = 0; k < 3; ++k)
      found[k] = std::ranges::find(properties, names[k], &PlyProperty::name) - properties.begin();
    return found.maxCoeff() < std::ssize(properties) ? std::optional(found) : std::nullopt;
  }
};

class PlyParser {
 public:
  explicit PlyParser(const fs::path& file) : stream_(file, std::ios::binary) {
    constexpr size_t kMaxHeader = 65536;
    if (!stream_ || !fs::is_regular_file(file)) reject("cannot be read");
    const std::string head = LargeFile(file).read(0, kMaxHeader);
    const size_t end = head.find('\n', head.find("\nend_header") + 1);
    if (!head.starts_with("ply") || head.find("\nend_header") > end || end == std::string::npos)
      reject("is not a PLY file");
    std::istringstream lines(head.substr(0, end));
    for (std::string line; std::getline(lines, line);) declare(std::istringstream(line), fs::file_size(file));
    if (format_ != "ascii" && format_ != "binary_little_endian" && format_ != "binary_big_endian")
      reject("has the unknown format '{:.40}'", format_);
    stream_.seekg(end + 1);
  }

  PlyContent parse() {
    PlyContent content;
    for (const PlyElement& element : elements_) {
      if (element.name == "vertex") {
        read_vertices(element, content);
        continue;
      }
      for (size_t i = 0; i < element.count && !element.properties.empty(); ++i) {
        read_row(element);
        for (size_t k = 2; k < corners_.size() && element.name == "face"; ++k)
          content.faces.push_back({corners_[0], corners_[k - 1], corners_[k]});
      }
    }
    return content;
  }

 private:
  void declare(std::istringstream words, double file_size) {
    std::string keyword;
    std::string word;
    words >> keyword >> word;
    if (keyword == "format") format_ = word;
    if (keyword == "element") {
      double count = 0;
      if (!(words >> count) || count < 0 || count > limits::kPlyElements)
        reject("the number of '{:.40}' elements must be from 0 to {}", word, limits::kPlyElements);
      if (count > file_size) reject("is too short for its {} '{:.40}' elements", count, word);
      elements_.push_back({word, static_cast<size_t>(count)});
    }
    if (keyword != "property" || elements_.empty()) return;
    PlyProperty& property = elements_.back().properties.emplace_back();
    if (word == "list" && words >> word) {
      property.count = &ply_type_named(word);
      words >> word;
    }
    property.type = &ply_type_named(word);
    words >> property.name;
  }

  double read_value(const PlyType& type) {
    if (format_ == "ascii") {
      double value = 0;
      if (!(stream_ >> token_)) reject("is damaged: it is cut short");
      const char* end = token_.data() + token_.size();
      if (std::from_chars(token_.data() + (token_[0] == '+' ? 1 : 0), end, value).ptr != end)
        reject("is damaged: '{:.40}' is not a number", token_);
      return value;
    }
    std::array<char, sizeof(double)> bytes{};
    if (stream_.rdbuf()->sgetn(bytes.data(), type.size) != static_cast<std::streamsize>(type.size))
      reject("is damaged: it is cut short");
    if (format_ == "binary_big_endian") std::reverse(bytes.begin(), bytes.begin() + type.size);
    return type.read({bytes.data(), type.size});
  }

  /// Into `row_` and `corners_`.
  void read_row(const PlyElement& element) {
    row_.clear();
    corners_.clear();
    for (const auto& [name, type, count] : element.properties) {
      row_.push_back(read_value(count == nullptr ? *type : *count));
      const bool names_corners = name == "vertex_indices" || name == "vertex_index";
      for (int64_t i = 0; count != nullptr && static_cast<double>(i) < row_.back(); ++i) {
        const double value = read_value(*type);
        if (names_corners) corners_.push_back(value >= 0 && value < limits::kPlyElements ? value : -1);
      }
    }
  }

  void read_vertices(const PlyElement& element, PlyContent& content) {
    const auto position = element.find({"x", "y", "z"});
    const auto normal = element.find({"nx", "ny", "nz"});
    const auto colour = element.find({"red", "green", "blue"});
    if (!position || !content.points.empty())
      reject("is damaged: it needs one list of vertices with x, y and z");
    const auto values = [&](const Eigen::Array3i& at) {
      return Eigen::Vector3d(row_[at[0]], row_[at[1]], row_[at[2]]);
    };
    for (size_t i = 0; i < element.count; ++i) {
      read_row(element);
      content.points.push_back(values(*position));
      if (normal) content.normals.emplace_back(values(*normal).cast<float>());
      if (colour)
        content.colours.emplace_back(
            (values(*colour) / element.properties[(*colour)[0]].type->full_colour).cast<float>());
    }
    // Some programs store colours from 0 to 255 in floats or in 16 bits, so the range is taken from the
    // values.
    float highest = 0;
    for (const Eigen::Vector3f& own : content.colours) highest = std::max(highest, own.maxCoeff());
    const float factor = highest > 2 ? 1.0F / 255 : highest <= 1.0F / 256 ? 257 : 1;
    for (Eigen::Vector3f& own : content.colours) own *= factor;
  }

  std::ifstream stream_;
  std::string format_;
  std::vector<PlyElement> elements_;
  std::string token_;
  std::vector<double> row_;
  std::vector<int32_t> corners_;
};

}  // namespace

PlyContent parse_ply(const fs::path& file) {
  return naming(file, [&] { return PlyParser(file).parse(); });
}

}  // namespace reconstruct

#include "io/results/glb.h"

#include <tiny_gltf.h>
#include <Eigen/Geometry>
#include <cstring>
#include <sstream>

#include "core/error.h"
#include "core/opencv_view.h"
#include "core/parallel.h"
#include "io/images/codecs.h"

namespace reconstruct {
namespace {

constexpr const char* kUnlit = "KHR_materials_unlit";
constexpr const char* kFilled = "filled_triangles";

class GlbBuilder {
 public:
  GlbBuilder() {
    model_.asset.generator = "reconstruct";
    model_.buffers.resize(1);
    model_.meshes.resize(1);
    model_.nodes.emplace_back().mesh = 0;
    model_.nodes.front().name = "model";
    model_.scenes.emplace_back().nodes = {0};
    model_.defaultScene = 0;
  }

  void add(const ModelPiece& piece, const std::string& jpeg) {
    tinygltf::Primitive& primitive = model_.meshes.front().primitives.emplace_back();
    primitive.mode = TINYGLTF_MODE_TRIANGLES;
    primitive.attributes["POSITION"] = add_attribute(piece.vertices);
    Eigen::AlignedBox3d box;
    for (const auto& [x, y, z] : piece.vertices) box.extend(Eigen::Vector3d(x, y, z));
    model_.accessors.back().minValues.assign(box.min().begin(), box.min().end());
    model_.accessors.back().maxValues.assign(box.max().begin(), box.max().end());
    if (!jpeg.empty()) primitive.attributes["TEXCOORD_0"] = add_attribute(piece.texture_coordinates);
    const int view = add_view(bytes_of(piece.triangles.data(), piece.triangles.size()),
                              TINYGLTF_TARGET_ELEMENT_ARRAY_BUFFER);
    primitive.indices = add_accessor(view, TINYGLTF_COMPONENT_TYPE_UNSIGNED_INT, TINYGLTF_TYPE_SCALAR,
                                     3 * piece.triangles.size());
    if (piece.filled > 0)
      primitive.extras = tinygltf::Value(
          tinygltf::Value::Object{{kFilled, tinygltf::Value(static_cast<int>(piece.filled))}});
    primitive.material = model_.materials.size();
    tinygltf::Material& material = model_.materials.emplace_back();
    material.name = fmt::format("surface_{}", primitive.material);
    material.pbrMetallicRoughness.metallicFactor = 0;
    if (jpeg.empty()) {
      material.pbrMetallicRoughness.baseColorFactor = {0.6, 0.6, 0.6, 1};
      return;
    }
    material.pbrMetallicRoughness.baseColorTexture.index = add_texture(jpeg);
    material.extensions[kUnlit] = tinygltf::Value(tinygltf::Value::Object());
    model_.extensionsUsed = {kUnlit};
  }

  std::string bytes() const {
    std::ostringstream stream;
    tinygltf::TinyGLTF writer;
    writer.SetImageWriter(nullptr, nullptr);
    if (!writer.WriteGltfSceneToStream(&model_, stream, false, true))
      throw std::runtime_error("cannot encode the model as glTF");
    return std::move(stream).str();
  }

 private:
  int add_view(std::string_view bytes, int target) {
    std::vector<unsigned char>& data = model_.buffers.front().data;
    tinygltf::BufferView& view = model_.bufferViews.emplace_back();
    view.buffer = 0;
    view.byteOffset = data.size();
    view.byteLength = bytes.size();
    view.target = target;
    data.insert(data.end(), bytes.begin(), bytes.end());
    data.resize((data.size() + 3) / 4 * 4);
    return model_.bufferViews.size() - 1;
  }

  int add_accessor(int view, int component, int type, size_t count) {
    tinygltf::Accessor& accessor = model_.accessors.emplace_back();
    accessor.bufferView = view;
    accessor.componentType = component;
    accessor.type = type;
    accessor.count = count;
    return model_.accessors.size() - 1;
  }

  template <size_t Size>
  int add_attribute(const std::vector<std::array<float, Size>>& values) {
    return add_accessor(add_view(bytes_of(values.data(), values.size()), TINYGLTF_TARGET_ARRAY_BUFFER),
                        TINYGLTF_COMPONENT_TYPE_FLOAT, Size == 2 ? TINYGLTF_TYPE_VEC2 : TINYGLTF_TYPE_VEC3,
                        values.size());
  }

  int add_texture(const std::string& jpeg) {
    model_.samplers.resize(1);
    tinygltf::Sampler& sampler = model_.samplers.front();
    sampler.magFilter = TINYGLTF_TEXTURE_FILTER_LINEAR;
    sampler.minFilter = TINYGLTF_TEXTURE_FILTER_LINEAR_MIPMAP_LINEAR;
    sampler.wrapS = sampler.wrapT = TINYGLTF_TEXTURE_WRAP_CLAMP_TO_EDGE;
    model_.images.emplace_back().bufferView = add_view(jpeg, 0);
    model_.images.back().mimeType = "image/jpeg";
    model_.textures.emplace_back().source = model_.images.size() - 1;
    model_.textures.back().sampler = 0;
    return model_.textures.size() - 1;
  }

  tinygltf::Model model_;
};

template <class Values>
void copy_view(const tinygltf::Model& model, int number, Values& values) {
  const tinygltf::BufferView& view = model.bufferViews.at(number);
  const std::vector<unsigned char>& data = model.buffers.at(view.buffer).data;
  if (view.byteOffset > data.size() || view.byteLength > data.size() - view.byteOffset)
    throw std::out_of_range("a view leaves its buffer");
  values.resize(view.byteLength / sizeof values[0]);
  std::memcpy(values.data(), data.data() + view.byteOffset, values.size() * sizeof values[0]);
}

}  // namespace

std::string encode_glb(const std::vector<ModelPiece>& pieces) {
  constexpr int kQuality = 90;
  const auto jpegs = parallel_map(pieces.size(), [&](size_t i) {
    return pieces[i].texture.empty() ? std::string() : encode_jpeg(as_mat(pieces[i].texture), kQuality);
  });
  GlbBuilder builder;
  for (size_t i = 0; i < pieces.size(); ++i) builder.add(pieces[i], jpegs[i]);
  return builder.bytes();
}

std::vector<PackedPiece> read_glb(const fs::path& file) {
  const std::string bytes = read_file(file);
  tinygltf::TinyGLTF reader;
  reader.SetImageLoader([](auto...) { return true; }, nullptr);
  tinygltf::Model model;
  std::string problem;
  if (!reader.LoadBinaryFromMemory(&model, &problem, &problem,
                                   reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size()))
    reject_file(file, "is damaged: {}", problem);
  std::vector<PackedPiece> pieces;
  try {
    for (const tinygltf::Primitive& primitive : model.meshes.at(0).primitives) {
      PackedPiece& piece = pieces.emplace_back();
      const auto view_of = [&](int accessor) { return model.accessors.at(accessor).bufferView; };
      copy_view(model, view_of(primitive.attributes.at("POSITION")), piece.vertices);
      copy_view(model, view_of(primitive.indices), piece.triangles);
      if (primitive.extras.Has(kFilled)) piece.filled = primitive.extras.Get(kFilled).GetNumberAsInt();
      const int texture = model.materials.at(primitive.material).pbrMetallicRoughness.baseColorTexture.index;
      if (texture < 0) continue;
      copy_view(model, view_of(primitive.attributes.at("TEXCOORD_0")), piece.texture_coordinates);
      copy_view(model, model.images.at(model.textures.at(texture).source).bufferView, piece.jpeg);
    }
  } catch (const std::out_of_range&) {
    reject_file(file, "is not a model that this program wrote");
  }
  return pieces;
}

}  // namespace reconstruct

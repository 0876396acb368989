#include <fmt/format.h>

#include "tools/export/plan/drawing.h"

// Release 12 of DXF, which every program reads. Each value follows the number of its group.
namespace reconstruct {
namespace {

constexpr int kDxfMetres = 6;

/// That release has one byte for a letter, by the code page 1252, which agrees with Unicode up to 255.
std::string as_dxf_text(const std::string& text) {
  std::string letters;
  for (size_t i = 0; i < text.size(); ++i) {
    const auto byte = static_cast<unsigned char>(text[i]);
    if ((byte & 0xFE) == 0xC2 && i + 1 < text.size()) {
      letters += static_cast<char>(byte << 6 | (text[++i] & 0x3F));
    } else if (byte < 0x80 || byte >= 0xC0) {
      letters += byte < ' ' || byte > '~' ? '?' : text[i];
    }
  }
  return letters;
}

std::string dxf_tables(const Drawing& drawing) {
  std::string text = fmt::format(
      "0\nSECTION\n2\nTABLES\n0\nTABLE\n2\nLTYPE\n70\n2\n0\nLTYPE\n2\nCONTINUOUS\n70\n0\n3\nSolid\n72\n65\n73"
      "\n0\n40\n0\n"
      "0\nLTYPE\n2\nDASHED\n70\n0\n3\nDashed\n72\n65\n73\n2\n40\n{:g}\n49\n{:g}\n49\n{:g}"
      "\n0\nENDTAB\n0\nTABLE\n2\nLAYER\n70\n{}\n",
      3 * drawing.millimetre(), 2 * drawing.millimetre(), -drawing.millimetre(), kLayers.size());
  for (const Layer& layer : kLayers)
    text += fmt::format("0\nLAYER\n2\n{}\n70\n0\n62\n{}\n6\n{}\n", layer.name, layer.colour_index,
                        layer.is_dashed ? "DASHED" : "CONTINUOUS");
  return text + "0\nENDTAB\n0\nENDSEC\n";
}

std::string dxf_label(const Drawing::Label& label, double millimetre) {
  return fmt::format(
      "0\nTEXT\n8\n{0}\n10\n{1:.4f}\n20\n{2:.4f}\n40\n{3:.4f}\n1\n{4}\n50\n{5:.2f}\n72\n1\n11\n{1:.4f}\n21\n{"
      "2:.4f}\n73\n2\n",
      kLayers[label.layer].name, label.middle.x(), label.middle.y(), 0.7 * label.height * millimetre,
      as_dxf_text(label.text), label.angle);
}

}  // namespace

std::string encode_dxf(const Drawing& drawing) {
  std::string text = fmt::format(
      "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n9\n$DWGCODEPAGE\n3\nANSI_1252\n9\n$INSUNITS\n70\n{}\n"
      "9\n$MEASUREMENT\n70\n1\n0\nENDSEC\n",
      kDxfMetres);
  text += dxf_tables(drawing) + "0\nSECTION\n2\nENTITIES\n";
  for (const auto& [layer, points] : drawing.strokes) {
    const char* name = kLayers[layer].name;
    text += fmt::format("0\nPOLYLINE\n8\n{}\n66\n1\n10\n0\n20\n0\n30\n0\n70\n{}\n", name,
                        layer == kRoomsLayer ? 1 : 0);
    for (const Point2& point : points)
      text += fmt::format("0\nVERTEX\n8\n{}\n10\n{:.4f}\n20\n{:.4f}\n", name, point.x(), point.y());
    text += fmt::format("0\nSEQEND\n8\n{}\n", name);
  }
  for (const Drawing::Label& label : drawing.labels) text += dxf_label(label, drawing.millimetre());
  Drawing::Label note{kNotesLayer, drawing.title, {drawing.extent.center().x(), drawing.extent.min().y()}, 3};
  for (size_t line = 0; line <= drawing.notes.size(); ++line) {
    if (line > 0) note.text = drawing.notes[line - 1];
    note.middle.y() -= 5 * drawing.millimetre();
    text += dxf_label(note, drawing.millimetre());
  }
  return text + "0\nENDSEC\n0\nEOF\n";
}

}  // namespace reconstruct

#include <fmt/format.h>

#include "io/text.h"
#include "tools/export/plan/drawing.h"
#include "tools/report/page.h"

// The sheet is A3, and its unit is the millimetre.
namespace reconstruct {
namespace {

constexpr double kBlockTop = 255;  // Of the title block.

/// XML has no way to write a control character, or a byte that is not UTF-8.
std::string as_xml_text(const std::string& text) {
  const bool is_valid = is_utf8(text);
  std::string escaped;
  for (const unsigned char letter : text) {
    if (letter == '<' || letter == '>' || letter == '&') {
      escaped += fmt::format("&#{};", static_cast<int>(letter));
    } else {
      escaped += letter < ' ' || (letter > '~' && !is_valid) ? '?' : static_cast<char>(letter);
    }
  }
  return escaped;
}

std::string style_of(const Layer& layer) {
  return fmt::format(R"(fill="none" stroke="{}" stroke-width="{}"{})", layer.colour, layer.width,
                     layer.is_dashed ? R"( stroke-dasharray="1.6 0.9")" : "");
}

std::string text_at(double x, double y, double size, const std::string& text, const char* more = "") {
  return fmt::format("<text x=\"{}\" y=\"{}\" font-size=\"{}\"{}>{}</text>\n", x, y, size, more,
                     as_xml_text(text));
}

std::string title_block(const Drawing& drawing) {
  std::string svg = fmt::format("<path d=\"M10 10H410V287H10ZM10 {0}H410M250 {0}V287M335 {0}V287\" {1}/>\n",
                                kBlockTop, style_of(kLayers[kDimensionsLayer]));
  svg += text_at(14, kBlockTop + 8, 5, drawing.title, R"( font-weight="bold")");
  for (double y = kBlockTop + 10; const std::string& note : drawing.notes)
    svg += text_at(14, y += 4.4, 2.8, note,
                   note.starts_with("Caution") ? R"( fill="#d92d20" font-weight="bold")" : "");
  for (double y = kBlockTop + 1; const Layer& layer : kLayers) {
    if (layer.meaning == nullptr) continue;
    svg += fmt::format("<path d=\"M255 {}h12\" {}/>\n", y += 5, style_of(layer));
    svg += text_at(270, y + 1, 2.8, layer.meaning);
  }
  const double bar = std::pow(10, std::floor(std::log10(60 * drawing.millimetre())));
  svg += text_at(340, kBlockTop + 9, 4, fmt::format("1 : {} on A3", drawing.scale));
  svg += fmt::format(
      "<path d=\"M340 {}v2h{:.2f}v-2\" fill=\"none\" stroke=\"#1b2230\" stroke-width=\"0.35\"/>\n",
      kBlockTop + 17, bar / drawing.millimetre());
  return svg + text_at(340, kBlockTop + 24, 2.8, fmt::format("{:g} m", bar));
}

}  // namespace

std::string encode_svg(const Drawing& drawing, std::string_view picture) {
  const auto on_paper = [&](const Point2& place) -> Point2 {
    return Point2(210, (10 + kBlockTop) / 2) +
           (place - drawing.extent.center()).cwiseProduct(Point2(1, -1)) / drawing.millimetre();
  };
  std::string svg =
      R"(<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="420mm" height="297mm" )"
      R"(viewBox="0 0 420 297" font-family="Helvetica, Arial, sans-serif" fill="#1b2230">)"
      "\n<rect width=\"420\" height=\"297\" fill=\"#fff\"/>\n";
  for (int number = 0; const Layer& layer : kLayers) {
    svg += fmt::format("<g id=\"{}\">\n", layer.name);
    for (auto [own, points] : drawing.strokes) {
      if (own != number) continue;
      // A wall's line lies outside the room, so that its inner edge is the wall's face.
      const Point2 way = (points[1] - points[0]).normalized();
      const double shift =
          own == kWallsLayer || own == kInferredLayer ? layer.width * drawing.millimetre() / 2 : 0;
      svg += own == kRoomsLayer ? fmt::format("<polygon fill=\"{}\"", layer.colour)
                                : "<polyline " + style_of(layer);
      svg += own == kWallsLayer ? R"( stroke-linecap="square" points=")" : " points=\"";
      for (const Point2& point : points)
        svg += fmt::format("{:.2f} ", fmt::join(on_paper(point + shift * Point2(way.y(), -way.x())), ","));
      svg += "\"/>\n";
    }
    for (const Drawing::Label& label : drawing.labels) {
      if (label.layer != number) continue;
      svg += fmt::format(
          R"svg(<text transform="translate({:.2f}) rotate({:.1f})" y="{:.2f}" font-size="{}" text-anchor="middle" fill="{}">{}</text>)svg"
          "\n",
          fmt::join(on_paper(label.middle), " "), -label.angle, 0.35 * label.height, label.height,
          layer.colour, as_xml_text(label.text));
    }
    svg += "</g>\n";
    if (number++ != kRoomsLayer || picture.empty()) continue;
    const Point2 corner = on_paper(drawing.extent.corner(Eigen::AlignedBox2d::TopLeft));
    const Point2 size = drawing.extent.sizes() / drawing.millimetre();
    svg += fmt::format(
        R"(<image x="{:.2f}" y="{:.2f}" width="{:.2f}" height="{:.2f}" opacity="0.45" xlink:href="data:image/jpeg;base64,{}"/>)"
        "\n",
        corner.x(), corner.y(), size.x(), size.y(), base64(picture));
  }
  return svg + title_block(drawing) + "</svg>\n";
}

}  // namespace reconstruct

#include "tools/report/page.h"

#include <cstdint>

namespace reconstruct {
namespace {

/// The files of web/, joined by the build.
constexpr std::string_view kTemplate =
#include "report_template.inc"
    ;

}  // namespace

std::string base64(std::string_view bytes) {
  constexpr std::string_view kDigits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text((bytes.size() + 2) / 3 * 4, '=');
  for (size_t i = 0; i < bytes.size(); i += 3) {
    const size_t count = std::min<size_t>(3, bytes.size() - i);
    uint32_t group = 0;
    for (size_t k = 0; k < count; ++k) group |= static_cast<uint8_t>(bytes[i + k]) << (16 - 8 * k);
    for (size_t k = 0; k <= count; ++k) text[i / 3 * 4 + k] = kDigits[group >> (18 - 6 * k) & 63];
  }
  return text;
}

std::string report_page(std::string_view json, std::string_view model) {
  constexpr std::string_view kSlot = "<!-- data -->";
  const size_t slot = kTemplate.find(kSlot);
  std::string page(kTemplate.substr(0, slot));
  page += R"(<script type="application/json" id="data">)";
  for (const char letter : json) {
    // The `<` is escaped, so that no text of the user's can close the script element.
    page += letter == '<' ? std::string_view("\\u003c") : std::string_view(&letter, 1);
  }
  page += "</script>\n<script type=\"text/plain\" id=\"model\">" + base64(model) + "</script>";
  return page.append(kTemplate.substr(slot + kSlot.size()));
}

}  // namespace reconstruct

#pragma once

#include <string>
#include <string_view>

namespace reconstruct {

std::string base64(std::string_view bytes);

/// The report as one HTML file that needs no network. `json` is what web/page.js shows, and `model` is the
/// bytes of model.glb, or empty when there is none yet.
std::string report_page(std::string_view json, std::string_view model);

}  // namespace reconstruct

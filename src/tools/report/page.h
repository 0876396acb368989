#pragma once

#include <string>
#include <string_view>

namespace reconstruct {

/// The report as one HTML file that needs no network. `json` is what web/page.js shows, and `overview` comes
/// from pack_overview(), or is empty when there is no model yet.
std::string report_page(std::string_view json, std::string_view overview);

}  // namespace reconstruct

// The live view's HTML, style and scripts, from the folder page/.
#pragma once

#include <map>
#include <string_view>

namespace fairway::server {

// Their contents by their names.
const std::map<std::string_view, std::string_view>& PageFiles();

}  // namespace fairway::server

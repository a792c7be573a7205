// Files that can be recognised but not read. Private to this folder.
#pragma once

#include <string>

#include "fairway/client/formats/document.h"

namespace fairway::formats {

// Each says what the file is and what to do, as in "it is a ...; ...". Empty if it is not known.
std::string DescribeForeignBytes(const std::string& path, absl::string_view bytes);
std::string DescribeForeignDocument(const Node& root);

// Never empty.
std::string DescribeForeignXml(const Node& root);

}  // namespace fairway::formats

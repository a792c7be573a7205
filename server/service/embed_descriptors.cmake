# Writes the bytes of the file IN to the C++ file OUT, as the function ServedDescriptors.
file(READ ${IN} hex HEX)
string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${hex}")
file(WRITE ${OUT} "#include <string_view>
namespace fairway::server {
std::string_view ServedDescriptors() {
  using namespace std::string_view_literals;
  return \"${escaped}\"sv;
}
}
")

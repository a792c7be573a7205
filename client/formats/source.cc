#include "fairway/client/formats/source.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstdint>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "fairway/client/formats/text.h"

namespace fairway::formats {
namespace {

constexpr char kByteOrderMark[] = "\uFEFF";

// From a byte-order mark, or from the zero bytes of a first ASCII character. Null: neither.
const char* WideEncoding(absl::string_view bytes) {
  if (bytes.size() < 4) return bytes == "\xFF\xFE" ? "UTF-16LE" : nullptr;
  if (bytes[0] == 0 && bytes[1] == 0) return "UTF-32BE";
  if (bytes[2] == 0 && bytes[3] == 0) return "UTF-32LE";
  if (absl::StartsWith(bytes, "\xFE\xFF") || bytes[0] == 0) return "UTF-16BE";
  if (absl::StartsWith(bytes, "\xFF\xFE") || bytes[1] == 0) return "UTF-16LE";
  return nullptr;
}

// False if `bytes` are not in `encoding`.
bool ConvertToUtf8(const char* encoding, std::string& bytes) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(converter) == -1) return false;
  std::string text(3 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  size_t in_left = bytes.size();
  size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left > 0) return false;
  text.resize(text.size() - out_left);
  bytes = std::move(text);
  return true;
}

const std::string& Windows1252(uint8_t byte) {
  static const auto characters = [] {
    std::array<std::string, 256> all;
    for (size_t i = 0; i < all.size(); ++i) {
      all[i] = static_cast<char>(i);
      if (!ConvertToUtf8("WINDOWS-1252", all[i])) all[i] = "\uFFFD";
    }
    return all;
  }();
  return characters[byte];
}

// Takes each byte that is no part of a UTF-8 character as Windows-1252. Returns the line of the
// first, or 0 if there is none.
int MendUtf8(std::string& bytes) {
  std::string mended;
  int line = 0;
  size_t copied = 0;
  for (size_t i = 0, length = 0; i < bytes.size(); i += std::max<size_t>(length, 1)) {
    length = CharacterLength(absl::string_view(bytes).substr(i));
    if (length > 0) continue;
    if (line == 0) line = 1 + std::count(bytes.data(), bytes.data() + i, '\n');
    absl::StrAppend(&mended, absl::string_view(bytes).substr(copied, i - copied),
                    Windows1252(bytes[i]));
    copied = i + 1;
  }
  if (line > 0) bytes = mended + bytes.substr(copied);
  return line;
}

}  // namespace

absl::StatusOr<Source> Source::Decode(std::string name, std::string bytes) {
  Source source;
  source.name_ = std::move(name);
  if (absl::StartsWith(bytes, "PK\3\4") || absl::StartsWith(bytes, "\xD0\xCF\x11\xE0")) {
    return source.Error(0, "it is a workbook or an archive; save the sheet as CSV, or unpack it");
  }
  bool decoded = true;
  if (const char* wide = WideEncoding(bytes)) {
    decoded = ConvertToUtf8(wide, bytes);
  } else if (const int line = MendUtf8(bytes)) {
    source.Warn(line, "this is not UTF-8; it is read as Windows-1252, which may garble names");
  }
  while (bytes.ends_with('\x1A') || bytes.ends_with('\0')) bytes.pop_back();  // DOS's end of file
  if (!decoded || absl::StrContains(bytes, '\0')) {
    return source.Error(0, "it is not text in UTF-8, UTF-16 or Windows-1252");
  }
  source.text_ = absl::StrReplaceAll(
      bytes, {{"\r\r\n", "\n"}, {"\r\n", "\n"}, {"\r", "\n"}, {kByteOrderMark, ""}});
  return source;
}

absl::Status Source::Error(int line, absl::string_view cause) const {
  return absl::InvalidArgumentError(
      absl::StrCat(name_, line > 0 ? absl::StrCat(":", line) : "", ": ", cause));
}

void Source::Warn(int line, absl::string_view cause) {
  warnings_.emplace_back(Error(line, cause).message());
}

}  // namespace fairway::formats

#include "fairway/client/formats/text.h"

#include <iconv.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>
#include <numbers>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"

namespace fairway::formats {
namespace {

constexpr char kByteOrderMark[] = "\uFEFF";
constexpr size_t kMaxQuotedBytes = 60;

// The length of the well-formed UTF-8 character at the start of `text`, or 0.
size_t CharacterLength(absl::string_view text) {
  const auto byte = [&](size_t i) { return i < text.size() ? static_cast<uint8_t>(text[i]) : 0; };
  if (byte(0) < 0x80) return 1;
  if (byte(0) < 0xC2 || byte(0) > 0xF4) return 0;
  const size_t length = byte(0) < 0xE0 ? 2 : byte(0) < 0xF0 ? 3 : 4;
  uint32_t code = byte(0) & (0x7F >> length);
  for (size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xC0) != 0x80) return 0;
    code = code << 6 | (byte(i) & 0x3F);
  }
  const bool overlong = code < (length == 4 ? 0x10000 : length == 3 ? 0x800 : 0x80);
  return overlong || (code >= 0xD800 && code < 0xE000) || code > 0x10FFFF ? 0 : length;
}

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

// Removes the marks between groups of three digits. False if they are anywhere else.
bool Ungroup(std::string& digits, char mark) {
  const size_t first = digits.find_first_of(std::string{mark, ' ', '\''});
  if (first == std::string::npos) return true;
  if (first == 0 || first > 3 || digits[0] == '0' || (digits.size() - first) % 4 != 0) return false;
  for (size_t i = first; i < digits.size(); ++i) {
    if ((i - first) % 4 == 0 ? digits[i] != digits[first] : !absl::ascii_isdigit(digits[i])) {
      return false;
    }
  }
  std::erase(digits, char{digits[first]});
  return true;
}

absl::Status FileError(const std::string& path, const char* action) {
  return absl::InvalidArgumentError(
      absl::StrCat(path, ": cannot ", action, " it: ", std::strerror(errno)));
}

bool WriteAll(std::FILE* file, absl::string_view content) {
  return std::fwrite(content.data(), 1, content.size(), file) == content.size() &&
         std::fflush(file) == 0;
}

using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

}  // namespace

absl::StatusOr<std::string> ReadFile(const std::string& path) {
  const File opened(path == "-" ? nullptr : std::fopen(path.c_str(), "rb"), std::fclose);
  std::FILE* file = path == "-" ? stdin : opened.get();
  if (file == nullptr) return FileError(path, "read");
  std::error_code unknown;
  bool too_large = std::filesystem::file_size(path, unknown) > kMaxFileBytes && !unknown;
  std::string bytes;
  char block[1 << 16];
  while (!too_large) {
    const size_t count = std::fread(block, 1, sizeof block, file);
    if (std::ferror(file)) return FileError(path, "read");
    if (count == 0) return bytes;
    too_large = bytes.size() + count > kMaxFileBytes;
    if (!too_large) bytes.append(block, count);
  }
  return absl::InvalidArgumentError(
      absl::StrCat(path, ": it is larger than the limit of ", kMaxFileBytes >> 20, " MiB"));
}

absl::Status WriteFile(const std::string& path, absl::string_view content) {
  if (path == "-") {
    return WriteAll(stdout, content) ? absl::OkStatus() : FileError("standard output", "write");
  }
  // Links, pipes and devices are written in place: renaming would replace them.
  std::error_code unknown;
  const auto existing = std::filesystem::symlink_status(path, unknown);
  const bool in_place = exists(existing) && !is_regular_file(existing);
  const std::string draft = in_place ? path : absl::StrCat(path, ".", getpid(), ".tmp");
  const File file(std::fopen(draft.c_str(), in_place ? "wb" : "wbx"), std::fclose);
  if (!file) return FileError(path, "write");
  if (is_regular_file(existing))
    std::filesystem::permissions(draft, existing.permissions(), unknown);
  if (WriteAll(file.get(), content) &&
      (in_place || std::rename(draft.c_str(), path.c_str()) == 0)) {
    return absl::OkStatus();
  }
  absl::Status error = FileError(path, "write");
  if (!in_place) std::remove(draft.c_str());
  return error;
}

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

absl::string_view Trim(absl::string_view text) {
  for (size_t before = 0; before != text.size();) {
    before = text.size();
    text = absl::StripAsciiWhitespace(text);
    for (const absl::string_view space : {"\u00A0", "\u202F", "\u200B", "\u3000"}) {
      text = absl::StripSuffix(absl::StripPrefix(text, space), space);
    }
  }
  return text;
}

std::string FoldName(absl::string_view name) {
  std::string folded = absl::AsciiStrToLower(Trim(name));
  std::erase_if(folded, [](char c) { return c == ' ' || c == '-' || c == '_'; });
  return folded;
}

std::optional<double> ParseNumber(absl::string_view text, char decimal_mark) {
  std::string number(Trim(text));
  if (!std::ranges::all_of(number, absl::ascii_isascii)) {
    number = absl::StrReplaceAll(
        number, {{"\u2212", "-"}, {"\u00A0", " "}, {"\u202F", " "}, {"\u2019", "'"}});
  }
  if (number.ends_with(',')) return std::nullopt;  // that comma separates
  const bool negative = number.starts_with('-');
  if (negative || number.starts_with('+')) number.erase(0, 1);
  const size_t point = std::min(number.find(decimal_mark), number.size());
  const char other_mark = decimal_mark == '.' ? ',' : '.';
  std::string digits = number.substr(0, point);
  if (!Ungroup(digits, other_mark)) return std::nullopt;
  if (point < number.size()) absl::StrAppend(&digits, ".", number.substr(point + 1));

  double value = 0;
  const char* end = digits.data() + digits.size();
  const std::from_chars_result read = std::from_chars(digits.data(), end, value);
  if (read.ec != std::errc() || read.ptr != end || digits[0] == '-' || !std::isfinite(value)) {
    return std::nullopt;
  }
  return negative ? -value : value;
}

std::optional<double> ParseAngle(absl::string_view text) {
  const std::string lower = absl::AsciiStrToLower(Trim(text));
  text = lower;
  const bool degrees = absl::ConsumeSuffix(&text, "deg") || absl::ConsumeSuffix(&text, "°");
  const std::optional<double> value = ParseNumber(text, '.');
  return value && degrees ? *value / 180 * std::numbers::pi : value;
}

std::string ExactNumber(double value) {
  char text[32];
  return {text, std::to_chars(text, std::end(text), value).ptr};
}

std::string Printable(absl::string_view text) {
  std::string printable;
  while (!text.empty()) {
    const size_t length = CharacterLength(text);
    const absl::string_view character = text.substr(0, std::max<size_t>(length, 1));
    text.remove_prefix(character.size());
    // Besides the two sets of controls: what reorders text, and what XML forbids.
    const auto within = [&](const char* low, const char* high) {
      return character >= low && character <= high;
    };
    if (length == 0 || character < " " || within("\x7F", "\xC2\x9F") ||
        within("\xE2\x80\xA8", "\xE2\x80\xAE") || within("\xE2\x81\xA6", "\xE2\x81\xA9") ||
        within("\xEF\xBF\xBE", "\xEF\xBF\xBF")) {
      for (const uint8_t byte : character) {
        absl::StrAppend(&printable, "\\x", absl::Hex(byte, absl::kZeroPad2));
      }
    } else {
      absl::StrAppend(&printable, character);
    }
  }
  return printable;
}

std::string Quoted(absl::string_view text) {
  return absl::StrCat("\"", Printable(text.substr(0, kMaxQuotedBytes)),
                      text.size() > kMaxQuotedBytes ? "...\"" : "\"");
}

std::string Counted(size_t count, absl::string_view noun) {
  return absl::StrCat(count, " ", noun, count == 1 ? "" : "s");
}

}  // namespace fairway::formats

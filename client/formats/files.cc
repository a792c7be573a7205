#include "fairway/client/formats/files.h"

#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>

#include "absl/strings/str_cat.h"

namespace fairway::formats {
namespace {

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

}  // namespace fairway::formats

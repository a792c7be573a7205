// A text file, in whatever encoding it came.
#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace fairway::formats {

// A text file being read, which words the errors and collects the warnings about it.
class Source {
 public:
  // Converts `bytes` to UTF-8 with \n line ends. It knows UTF-8, UTF-16 and UTF-32, and takes
  // anything else as Windows-1252, with a warning. Binary data is refused.
  static absl::StatusOr<Source> Decode(std::string name, std::string bytes);

  const std::string& name() const { return name_; }
  const std::string& text() const { return text_; }
  const std::vector<std::string>& warnings() const { return warnings_; }

  // INVALID_ARGUMENT, as "name:line: cause". Lines count from 1, and 0 means the whole file.
  absl::Status Error(int line, absl::string_view cause) const;
  void Warn(int line, absl::string_view cause);

 private:
  std::string name_;
  std::string text_;
  std::vector<std::string> warnings_;
};

}  // namespace fairway::formats

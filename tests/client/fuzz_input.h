// What the fuzzer and the seeded mutation test both do with arbitrary bytes.
#pragma once

#include <string>

#include "fairway/client/formats/image.h"
#include "fairway/client/formats/load.h"

namespace fairway::formats {

// Reads `bytes` after their first, which chooses the options. Returns the error, if there is one.
inline absl::Status ReadArbitraryBytes(const std::string& bytes) {
  if (bytes.empty()) return absl::OkStatus();
  const uint8_t choice = bytes[0];
  const std::string content = bytes.substr(1);
  if (IsImage(content)) return DecodeImage("/nowhere/file", content).status();
  LoadOptions options;
  if ((choice & 8) != 0) options.format = static_cast<Format>(choice & 7);
  if ((choice & 16) != 0) options.width = 2;
  options.lap = (choice & 32) != 0;
  options.may_name_files = false;
  options.purpose = (choice & 64) != 0 ? Purpose::kMap : Purpose::kCourse;
  return LoadBytes((choice & 128) != 0 ? "/nowhere/file.yaml" : "/nowhere/file", content, options)
      .status();
}

}  // namespace fairway::formats

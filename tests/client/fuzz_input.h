// What the fuzzer and the seeded mutation test both do with arbitrary bytes.
#pragma once

#include <string>

#include "fairway/client/formats/image.h"
#include "fairway/client/formats/layers.h"

namespace fairway::formats {

// Reads `bytes` but for their last, which chooses the options; a line end chooses none. A map is
// then combined with another. Returns the error of the reading, if there is one.
inline absl::Status ReadArbitraryBytes(const std::string& bytes) {
  if (bytes.empty()) return absl::OkStatus();
  const uint8_t choice = bytes.back() ^ '\n';
  const std::string content = bytes.substr(0, bytes.size() - 1);
  if (IsImage(content)) return DecodeImage("/nowhere/file", content).status();
  LoadOptions options{.may_name_files = false, .may_run_gdal = false};
  if ((choice & 8) != 0) {
    options.format = static_cast<Format>(choice & 7);
  } else {
    options.purpose = static_cast<Purpose>((choice & 7) % 5);
  }
  if ((choice & 16) != 0) options.width = 2;
  options.lap = (choice & 32) != 0;
  if ((choice & 64) != 0) options.units = Units();
  absl::StatusOr<Loaded> loaded =
      LoadBytes((choice & 128) != 0 ? "/nowhere/file.yaml" : "/nowhere/file", content, options);
  if (!loaded.ok()) return loaded.status();

  static const Loaded other = LoadBytes("other",
                                        "grid: {width: 2, height: 1, resolution: 2, cells: AGQ=}\n"
                                        "boundary: {points: [[-9, -9], [90, -9], [0, 90]]}")
                                  .value();
  Layer layer = TakeLayer("file", *loaded);
  ChooseField(EndsOf(loaded->request), layer, loaded->warnings);
  Combine({std::move(layer), {"other", other.request.map()}}, loaded->warnings).IgnoreError();
  return absl::OkStatus();
}

}  // namespace fairway::formats

// Shorthands for tests of the readers.
#pragma once

#include <string>

#include "fairway/client/formats/files.h"
#include "fairway/client/formats/load.h"
#include "gmock/gmock.h"

namespace fairway::formats {

inline Loaded MustLoad(const std::string& name, const std::string& bytes,
                       const LoadOptions& options = {}) {
  absl::StatusOr<Loaded> loaded = LoadBytes(name, bytes, options);
  EXPECT_TRUE(loaded.ok()) << loaded.status();
  return loaded.value_or(Loaded());
}

// Of a file in samples/.
inline std::string SampleText(const std::string& name) {
  return ReadFile(FAIRWAY_SAMPLES_DIR "/" + name).value();
}
inline Loaded LoadSample(const std::string& name, const LoadOptions& options = {}) {
  return MustLoad(name, SampleText(name), options);
}

// Empty if it loads.
inline std::string ErrorOf(const std::string& name, const std::string& bytes,
                           const LoadOptions& options = {}) {
  return std::string(LoadBytes(name, bytes, options).status().message());
}

}  // namespace fairway::formats

fairway_library(fairway_geometry
  SOURCES footprint.cc shapes.cc text.cc
  PRIVATE absl::str_format)

fairway_library(fairway_geometry
  SOURCES footprint.cc rings.cc text.cc
  PRIVATE absl::str_format)

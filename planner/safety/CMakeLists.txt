fairway_library(fairway_safety
  SOURCES certifier.cc clearance.cc
  PUBLIC fairway_world
  PRIVATE absl::str_format)

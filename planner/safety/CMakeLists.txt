fairway_library(fairway_safety
  SOURCES certifier.cc clearance.cc departure.cc zone_rules.cc
  PUBLIC fairway_world
  PRIVATE absl::function_ref absl::str_format)

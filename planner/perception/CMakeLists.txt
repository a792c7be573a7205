fairway_library(fairway_perception
  SOURCES map_matcher.cc mover_tracker.cc outlines.cc perception.cc pose_history.cc surface_map.cc
          sweep.cc
  PUBLIC fairway_world absl::flat_hash_map
  PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen> absl::strings)

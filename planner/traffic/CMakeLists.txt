fairway_library(fairway_traffic
  SOURCES convex.cc coordinator.cc envelope.cc floor.cc grant_check.cc keep_right.cc
          lattice.cc negotiation.cc occupancy.cc ordering.cc overrun.cc queueing.cc refuge.cc
          route_choice.cc waiting_places.cc
          timed_route.cc timed_search.cc timetable.cc
  PUBLIC fairway_control fairway_methods absl::flat_hash_map
  PRIVATE absl::flat_hash_set absl::strings)

# GCC 12 merges the code of two sizes of InlinedVector, and then warns of the larger one's bounds.
set_source_files_properties(refuge.cc PROPERTIES COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU>:-fno-ipa-icf>
                            SKIP_PRECOMPILE_HEADERS ON)

fairway_library(fairway_route
  SOURCES center_line.cc channel_search.cc disc_router.cc free_space.cc join.cc narrows.cc pose_search.cc pose_tree.cc shot.cc
          taut_route.cc
  PUBLIC fairway_world absl::flat_hash_set)

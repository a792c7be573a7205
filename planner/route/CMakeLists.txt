fairway_library(fairway_route
  SOURCES center_line.cc channel_search.cc disc_router.cc driving_cost.cc first_contact.cc
          free_space.cc gap_judge.cc guide.cc join.cc pose_moves.cc pose_problem.cc pose_search.cc
          pose_tree.cc shortcut.cc shot.cc taut_route.cc zone_cost.cc zone_search.cc
  PUBLIC fairway_world absl::flat_hash_set absl::function_ref)

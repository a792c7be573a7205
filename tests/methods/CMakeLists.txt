# Optimised, unlike the tests themselves. The benchmark of the papers uses it too.
add_library(fairway_method_trials STATIC paper_scenes.cc trials.cc)
target_include_directories(fairway_method_trials PUBLIC .)
target_link_libraries(fairway_method_trials PUBLIC fairway_test_scenes)
fairway_warnings(fairway_method_trials)

fairway_test(methods_test
  SOURCES composite_test.cc corridor_test.cc missions_test.cc roadmap_test.cc voronoi_test.cc
  LIBRARIES fairway_method_trials)

# Optimised, unlike the tests themselves: it measures trajectories by brute force.
add_library(fairway_test_scenes STATIC scenes.cc)
target_include_directories(fairway_test_scenes PUBLIC .)
target_link_libraries(fairway_test_scenes PUBLIC fairway_planner fairway_methods absl::strings)
fairway_warnings(fairway_test_scenes)

fairway_test(validation_test SOURCES validation_test.cc LIBRARIES fairway_planner)

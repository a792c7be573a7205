# Optimised, unlike the tests themselves: it measures trajectories by brute force.
add_library(fairway_test_scenes STATIC freedoms.cc random_case.cc rule_faults.cc scenes.cc)
target_include_directories(fairway_test_scenes PUBLIC .)
target_link_libraries(fairway_test_scenes PUBLIC fairway_planner fairway_methods absl::strings)
fairway_warnings(fairway_test_scenes)

fairway_test(planner_test
  SOURCES certifier_test.cc corridor_test.cc curves_test.cc disc_plan_test.cc manoeuvre_test.cc
          motion_test.cc random_plan_test.cc replan_test.cc search_test.cc steered_plan_test.cc
          validation_test.cc via_test.cc work_limit_test.cc world_test.cc zones_test.cc
  LIBRARIES fairway_test_drives)

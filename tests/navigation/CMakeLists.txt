# Optimised, unlike the tests themselves. The benchmarks drive these vehicles too.
add_library(fairway_test_drives STATIC random_drive.cc test_drive.cc test_fleet.cc test_lidar.cc
            test_vehicle.cc)
target_include_directories(fairway_test_drives PUBLIC .)
target_link_libraries(fairway_test_drives PUBLIC fairway_test_scenes)
fairway_warnings(fairway_test_drives)

fairway_test(navigation_test
  SOURCES awkward_drive_test.cc learning_test.cc moving_obstacles_test.cc navigator_test.cc
          queueing_test.cc real_vehicle_test.cc run_out_test.cc scans_test.cc timed_route_test.cc
          timetable_test.cc tracking_test.cc traffic_test.cc
  LIBRARIES fairway_test_drives fairway_traffic)

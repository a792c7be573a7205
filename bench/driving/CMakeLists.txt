fairway_program(drive_bench
  SOURCES contacts.cc fleets.cc laser_log.cc main.cc pure_pursuit.cc tracking.cc ../papers/chart.cc
  LIBRARIES fairway_test_drives absl::flags_parse absl::str_format absl::strings)
target_include_directories(drive_bench PRIVATE ../papers)

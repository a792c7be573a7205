fairway_program(drive_bench
  SOURCES contacts.cc laser_log.cc main.cc pure_pursuit.cc tracking.cc
  LIBRARIES fairway_test_drives absl::flags_parse absl::str_format absl::strings)

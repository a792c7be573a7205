fairway_program(load_bench
  SOURCES fleet_load.cc hall.cc lane.cc load_bench.cc
  LIBRARIES fairway_proto fairway_test_server absl::flags_parse absl::str_format absl::synchronization)

find_package(PkgConfig REQUIRED)
pkg_check_modules(Nghttp2 REQUIRED IMPORTED_TARGET libnghttp2)

fairway_program(load_bench
  SOURCES fleet_load.cc hall.cc lane.cc light_stream.cc load_bench.cc
  LIBRARIES fairway_proto fairway_test_server absl::flags_parse absl::str_format absl::synchronization)
target_link_libraries(load_bench PRIVATE PkgConfig::Nghttp2)

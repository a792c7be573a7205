find_package(benchmark REQUIRED)
find_package(ompl REQUIRED)
# OMPL's own list also names libraries that its package does not install.
list(FILTER OMPL_LIBRARIES INCLUDE REGEX "libompl")

fairway_program(planning_bench
  SOURCES clearance_field.cc comparisons.cc costs.cc main.cc measure.cc peer.cc sites.cc
  LIBRARIES fairway_formats fairway_server_messages fairway_test_scenes absl::flags_parse
            absl::str_format ${OMPL_LIBRARIES})
target_include_directories(planning_bench SYSTEM PRIVATE ${OMPL_INCLUDE_DIRS})

fairway_program(kernel_bench SOURCES kernels.cc LIBRARIES fairway_test_scenes benchmark::benchmark_main)

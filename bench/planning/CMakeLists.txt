find_package(benchmark REQUIRED)
find_package(ompl REQUIRED)
# OMPL's own list also names libraries that its package does not install.
list(FILTER OMPL_LIBRARIES INCLUDE REGEX "libompl")
find_path(RECAST_INCLUDE_DIR Recast.h PATH_SUFFIXES recastnavigation REQUIRED)
find_library(RECAST_LIBRARY Recast REQUIRED)
find_library(DETOUR_LIBRARY Detour REQUIRED)

fairway_program(planning_bench
  SOURCES clearance_field.cc comparisons.cc costs.cc detour.cc main.cc measure.cc peer.cc sites.cc
          worst_cases.cc
  LIBRARIES fairway_formats fairway_server_messages fairway_test_scenes absl::flags_parse
            absl::str_format ${OMPL_LIBRARIES} ${DETOUR_LIBRARY} ${RECAST_LIBRARY})
target_include_directories(planning_bench SYSTEM PRIVATE ${OMPL_INCLUDE_DIRS} ${RECAST_INCLUDE_DIR})

fairway_program(kernel_bench SOURCES kernels.cc LIBRARIES fairway_test_scenes benchmark::benchmark_main)

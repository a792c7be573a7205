# CGAL's own warnings about build types and data folders do not apply to its headers alone.
set(CGAL_DO_NOT_WARN_ABOUT_CMAKE_BUILD_TYPE TRUE)
set(CGAL_DATA_DIR ${CMAKE_CURRENT_SOURCE_DIR})
find_package(CGAL REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
# Debian has two CMake packages named NLopt, and which of them is found is left to chance.
find_package(PkgConfig REQUIRED)
pkg_check_modules(NLopt REQUIRED IMPORTED_TARGET GLOBAL nlopt)

fairway_precompile(planner_headers <absl/container/flat_hash_map.h> <absl/container/flat_hash_set.h>)

# CGAL asks for -frounding-math, which slows the code round it that does not need it.
function(confine_cgal target)
  get_target_property(others ${target} SOURCES)
  list(REMOVE_ITEM others ${ARGN})
  set_source_files_properties(${others} PROPERTIES COMPILE_OPTIONS -fno-rounding-math)
  set_source_files_properties(${ARGN} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
endfunction()

# Each folder uses only those listed before it.
add_subdirectory(geometry)
add_subdirectory(curves)
add_subdirectory(world)
add_subdirectory(route)
add_subdirectory(smoothing)
add_subdirectory(safety)
add_subdirectory(motion)
add_subdirectory(control)
add_subdirectory(perception)
add_subdirectory(methods)
add_subdirectory(traffic)

fairway_library(fairway_planner
  SOURCES faults.cc navigator.cc planner.cc validation.cc
          navigation/active_mission.cc navigation/active_path.cc navigation/braking.cc
          navigation/executive.cc navigation/executive_traffic.cc navigation/floor_agent.cc
          navigation/mission_state.cc navigation/progress_checker.cc
          navigation/replan.cc navigation/run_out.cc navigation/speed_limits.cc navigation/splice.cc
          navigation/status.cc navigation/straying.cc navigation/surroundings.cc
  PUBLIC absl::inlined_vector absl::status absl::statusor
  PRIVATE fairway_control fairway_methods fairway_perception fairway_traffic
          absl::str_format absl::strings)

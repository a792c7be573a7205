cmake_minimum_required(VERSION 3.25)
project(Fairway VERSION 0.2.0 LANGUAGES C CXX
        DESCRIPTION "Plans and steers ground vehicles along proved-safe Bezier trajectories")

option(FAIRWAY_BUILD_SERVICE "Build the server and the client, which need gRPC" ${PROJECT_IS_TOP_LEVEL})
option(FAIRWAY_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(FAIRWAY_BUILD_BENCH "Build the benchmarks, which need OMPL" OFF)
option(FAIRWAY_INSTALL "Add Fairway to what `cmake --install` installs" ${PROJECT_IS_TOP_LEVEL})
option(FAIRWAY_WARNINGS_AS_ERRORS "Fail the build on a compiler warning" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
  endif()
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
  find_program(CCACHE ccache)
  if(CCACHE)
    # With a base directory, checkouts in different folders share one cache. The sloppiness is what
    # ccache needs for precompiled headers.
    set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}
        CCACHE_SLOPPINESS=pch_defines,time_macros ${CCACHE})
  endif()
endif()

include(scripts/cmake/targets.cmake)
include(scripts/cmake/sanitizers.cmake)
find_package(absl REQUIRED)

add_subdirectory(planner)
add_library(Fairway::planner ALIAS fairway_planner)
if(FAIRWAY_BUILD_SERVICE)
  add_subdirectory(proto)
  add_subdirectory(server)
  add_subdirectory(client)
  add_library(Fairway::client ALIAS fairway_client)
endif()
if(FAIRWAY_INSTALL)
  include(scripts/cmake/install.cmake)
endif()
if(FAIRWAY_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench/driving)  # it drives the tests' vehicles, and needs nothing more
  if(FAIRWAY_BUILD_SERVICE)
    add_subdirectory(bench/load)  # it starts its servers as the tests do
  endif()
endif()
if(FAIRWAY_BUILD_BENCH)
  add_subdirectory(bench)
endif()

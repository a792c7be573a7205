# A project of its own. It uses an installed Fairway, or with -DFAIRWAY_GIT_URL=... builds the
# planner alone from its source, which needs no gRPC.
cmake_minimum_required(VERSION 3.25)
project(FairwayExamples LANGUAGES C CXX)

if(FAIRWAY_GIT_URL)
  set(FAIRWAY_GIT_TAG main CACHE STRING "A branch, a tag or a commit")
  include(FetchContent)
  FetchContent_Declare(Fairway GIT_REPOSITORY ${FAIRWAY_GIT_URL} GIT_TAG ${FAIRWAY_GIT_TAG})
  FetchContent_MakeAvailable(Fairway)
else()
  find_package(Fairway 0.1 REQUIRED)
endif()

add_executable(plan plan.cc)
target_link_libraries(plan PRIVATE Fairway::planner)

if(TARGET Fairway::client)
  add_executable(drive drive.cc)
  target_link_libraries(drive PRIVATE Fairway::client)
endif()

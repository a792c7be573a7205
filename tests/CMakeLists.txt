find_package(GTest REQUIRED)
include(GoogleTest)

add_subdirectory(planner)
if(FAIRWAY_BUILD_SERVICE)
  add_subdirectory(end_to_end)
  add_subdirectory(client)
  add_subdirectory(server)
endif()

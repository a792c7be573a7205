if(NOT TARGET fairway-ros2)
  message(FATAL_ERROR "The tests need Cyclone DDS; run scripts/setup ros2")
endif()
find_library(FASTDDS_LIBRARY fastrtps REQUIRED)
find_library(FASTCDR_LIBRARY fastcdr REQUIRED)

fairway_program(dds_relay SOURCES dds_relay.cc LIBRARIES ${FASTDDS_LIBRARY} ${FASTCDR_LIBRARY} absl::strings)
target_compile_options(dds_relay PRIVATE -O0)
fairway_test(ros2_test SOURCES transforms_test.cc LIBRARIES fairway_bridge)

add_test(NAME Ros2.DrivesARobotOnFastDds
         COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/bridge_test.mjs ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
set_tests_properties(Ros2.DrivesARobotOnFastDds PROPERTIES TIMEOUT 300)

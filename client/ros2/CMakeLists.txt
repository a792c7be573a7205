# The ROS 2 bridge needs Cyclone DDS, and nothing of ROS. `scripts/setup ros2` installs that.
find_library(CYCLONEDDS_LIBRARY ddsc)
find_program(CYCLONEDDS_IDLC idlc)
if(NOT CYCLONEDDS_LIBRARY OR NOT CYCLONEDDS_IDLC)
  message(STATUS "Cyclone DDS is not installed, so fairway-ros2 is not built")
  return()
endif()
find_package(Eigen3 REQUIRED NO_MODULE)

set(out ${CMAKE_CURRENT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${out})
# -t leaves out the type information, which upsets other vendors.
add_custom_command(
  OUTPUT ${out}/ros_messages.c ${out}/ros_messages.h
  COMMAND ${CYCLONEDDS_IDLC} -t -x final ${CMAKE_CURRENT_SOURCE_DIR}/ros_messages.idl
  WORKING_DIRECTORY ${out}
  DEPENDS ros_messages.idl
  COMMENT "Generating ROS 2's messages")
set_source_files_properties(${out}/ros_messages.c PROPERTIES COMPILE_OPTIONS -w
                            SKIP_PRECOMPILE_HEADERS ON)
# A target of its own, so that the linter can generate the header without building the client.
add_library(fairway_ros_messages STATIC ${out}/ros_messages.c)
target_include_directories(fairway_ros_messages SYSTEM PUBLIC ${out})
target_link_libraries(fairway_ros_messages PUBLIC ${CYCLONEDDS_LIBRARY})

fairway_library(fairway_bridge
  SOURCES bridge.cc conversions.cc dds.cc inputs.cc transforms.cc uploader.cc
  PUBLIC fairway_command fairway_ros_messages Eigen3::Eigen PRIVATE absl::str_format)

fairway_program(fairway-ros2 SOURCES main.cc LIBRARIES fairway_bridge)
target_compile_definitions(fairway-ros2 PRIVATE FAIRWAY_VERSION="${PROJECT_VERSION}")
if(FAIRWAY_INSTALL)
  install(TARGETS fairway-ros2 COMPONENT ros2)
endif()

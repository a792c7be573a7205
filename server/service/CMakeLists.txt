# For reflection: its own messages, and the descriptors of every service with their comments.
find_path(GRPC_PROTO_DIR grpc/health/v1/health.proto PATH_SUFFIXES share/grpc-proto
          PATHS /usr /usr/local REQUIRED)
file(GLOB api CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/proto/fairway/v1/*.proto)
set(out ${CMAKE_CURRENT_BINARY_DIR}/generated)
set(messages ${out}/grpc/reflection/v1/reflection.pb)
file(MAKE_DIRECTORY ${out})
add_custom_command(
  OUTPUT ${messages}.cc ${messages}.h
  COMMAND protobuf::protoc -I${GRPC_PROTO_DIR} --cpp_out=${out} grpc/reflection/v1/reflection.proto)
add_custom_command(
  OUTPUT ${out}/descriptors.cc
  COMMAND protobuf::protoc -I${GRPC_PROTO_DIR} -I${PROJECT_SOURCE_DIR}/proto --include_imports
          --include_source_info --descriptor_set_out=${out}/descriptors
          fairway/v1/planner_service.proto grpc/health/v1/health.proto
          grpc/reflection/v1/reflection.proto grpc/reflection/v1alpha/reflection.proto
  COMMAND ${CMAKE_COMMAND} -DIN=${out}/descriptors -DOUT=${out}/descriptors.cc
          -P ${CMAKE_CURRENT_SOURCE_DIR}/embed_descriptors.cmake
  DEPENDS ${api} embed_descriptors.cmake)
set_source_files_properties(${messages}.cc ${out}/descriptors.cc PROPERTIES COMPILE_OPTIONS "-O0;-w"
                            SKIP_PRECOMPILE_HEADERS ON)
# A target of its own, so that the linter can generate the header without building the server.
add_library(fairway_reflection_messages STATIC ${messages}.cc)
target_include_directories(fairway_reflection_messages SYSTEM PUBLIC ${out})
target_link_libraries(fairway_reflection_messages PUBLIC protobuf::libprotobuf)

fairway_library(fairway_server_service
  SOURCES api.cc grpc_server.cc reflection.cc relay.cc streams.cc ${out}/descriptors.cc
  PUBLIC fairway_server_access fairway_server_fleet
  PRIVATE fairway_reflection_messages absl::synchronization)

# Reflection serves the descriptors that are linked in, and gRPC's health service brings none.
find_path(GRPC_PROTO_DIR grpc/health/v1/health.proto PATH_SUFFIXES share/grpc-proto
          PATHS /usr /usr/local REQUIRED)
set(health ${CMAKE_CURRENT_BINARY_DIR}/grpc/health/v1/health.pb.cc)
add_custom_command(
  OUTPUT ${health}
  COMMAND protobuf::protoc -I${GRPC_PROTO_DIR} --cpp_out=${CMAKE_CURRENT_BINARY_DIR}
          grpc/health/v1/health.proto)
set_source_files_properties(${health} PROPERTIES
                            COMPILE_OPTIONS "-O0;-w;-I${CMAKE_CURRENT_BINARY_DIR}")

fairway_library(fairway_server_service
  SOURCES api.cc grpc_server.cc streams.cc ${health}
  PUBLIC fairway_server_access fairway_server_fleet
  PRIVATE absl::synchronization gRPC::grpc++_reflection)
# No code refers to the descriptors of the two services, so the linker would leave them out.
target_link_options(fairway_server_service INTERFACE
  LINKER:--require-defined=descriptor_table_fairway_2fv1_2fplanner_5fservice_2eproto
  LINKER:--require-defined=descriptor_table_grpc_2fhealth_2fv1_2fhealth_2eproto)

# The API as C++: target fairway_proto, included as "fairway/v1/plan.pb.h".
find_package(Protobuf REQUIRED GLOBAL)
find_package(gRPC CONFIG REQUIRED GLOBAL)

set(out ${CMAKE_CURRENT_BINARY_DIR}/generated)
set(service ${out}/fairway/v1/planner_service.grpc.pb.cc)
set(generated ${service})
foreach(topic geometry map scan profile method_options mission trajectory plan drive vehicle
              planner_service)
  list(APPEND protos ${CMAKE_CURRENT_SOURCE_DIR}/fairway/v1/${topic}.proto)
  list(APPEND generated ${out}/fairway/v1/${topic}.pb.cc ${out}/fairway/v1/${topic}.pb.h)
endforeach()
list(APPEND generated ${out}/fairway/v1/planner_service.grpc.pb.h)

file(MAKE_DIRECTORY ${out})
add_custom_command(
  OUTPUT ${generated}
  COMMAND protobuf::protoc -I${CMAKE_CURRENT_SOURCE_DIR} --cpp_out=${out} ${protos}
  COMMAND protobuf::protoc -I${CMAKE_CURRENT_SOURCE_DIR} --grpc_out=${out}
          --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_cpp_plugin>
          ${CMAKE_CURRENT_SOURCE_DIR}/fairway/v1/planner_service.proto
  DEPENDS ${protos}
  COMMENT "Generating the API's C++")

add_library(fairway_proto STATIC ${generated})
target_include_directories(fairway_proto SYSTEM PUBLIC $<BUILD_INTERFACE:${out}>)
target_link_libraries(fairway_proto PUBLIC protobuf::libprotobuf gRPC::grpc++)
set_target_properties(fairway_proto PROPERTIES POSITION_INDEPENDENT_CODE ON)
# Generated code is large and gains little from a higher level.
target_compile_options(fairway_proto PRIVATE -O1 -fno-semantic-interposition)

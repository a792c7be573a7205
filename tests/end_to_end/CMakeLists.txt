# scripts/setup installs these.
file(GLOB postgres_dirs /usr/lib/postgresql/*/bin)
file(GLOB buf_dirs ${PROJECT_SOURCE_DIR}/scripts/tools/node_modules/@bufbuild/buf-*/bin)
find_path(POSTGRES_DIR initdb PATHS ${postgres_dirs} NO_DEFAULT_PATH)
find_program(BUF buf HINTS ${buf_dirs})
find_program(HAPROXY haproxy PATHS /usr/sbin)

# Link fairway_test_server to get TestServer and Process, with the server built first.
fairway_library(fairway_test_server
  SOURCES process.cc test_postgres.cc test_server.cc
  PRIVATE GTest::gtest)
target_compile_definitions(fairway_test_server PRIVATE
  FAIRWAY_BIN_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}" FAIRWAY_POSTGRES_DIR="${POSTGRES_DIR}")
target_compile_options(fairway_test_server PRIVATE -O0)
add_dependencies(fairway_test_server fairway-server)

fairway_test(end_to_end_test
  SOURCES access_test.cc calls_test.cc drive_test.cc durability_test.cc limits_test.cc
          memory_test.cc replicas_test.cc rpc.cc traffic_test.cc
  LIBRARIES fairway_client fairway_test_server)
target_compile_definitions(end_to_end_test PRIVATE
  FAIRWAY_BUF="${BUF}" FAIRWAY_HAPROXY="${HAPROXY}" FAIRWAY_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
if(FAIRWAY_SANITIZE)
  target_compile_definitions(end_to_end_test PRIVATE FAIRWAY_SANITIZED)
endif()

fairway_test(command_test
             SOURCES command_test.cc fleets_test.cc inputs_test.cc releases_test.cc
                     scenarios_test.cc
             LIBRARIES fairway_formats fairway_sim fairway_test_server)
target_compile_definitions(command_test PRIVATE FAIRWAY_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
add_subdirectory(${PROJECT_SOURCE_DIR}/examples/mujoco mujoco)
fairway_warnings(mujoco_cart)
add_dependencies(command_test fairway mujoco_cart)

add_test(NAME LiveView
         COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/live_view_test.mjs ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
add_test(NAME Vda5050.AVirtualAgvFinishesOurOrders
         COMMAND node ${CMAKE_CURRENT_SOURCE_DIR}/vda5050_test.mjs ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
add_test(NAME Manual.EveryGrpcurlCallWorks
         COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/grpcurl_test.py $<TARGET_FILE:fairway-server> ${BUF})
set_tests_properties(LiveView Manual.EveryGrpcurlCallWorks Vda5050.AVirtualAgvFinishesOurOrders
                     PROPERTIES TIMEOUT 300)

# Link fairway_test_server to get TestServer and Process, with the server built first.
fairway_library(fairway_test_server SOURCES process.cc test_server.cc PRIVATE GTest::gtest)
target_compile_definitions(fairway_test_server
                           PRIVATE FAIRWAY_BIN_DIR="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
if(TARGET fairway-server)
  add_dependencies(fairway_test_server fairway-server)
endif()

find_package(PNG REQUIRED)

fairway_test(client_test
  SOURCES drive_session_test.cc map_formats_test.cc outputs_test.cc sim_test.cc text_formats_test.cc
  LIBRARIES fairway_drawing fairway_test_server PNG::PNG)

if(FAIRWAY_BUILD_FUZZERS)
  add_executable(formats_fuzzer EXCLUDE_FROM_ALL formats_fuzzer.cc)
  target_link_libraries(formats_fuzzer PRIVATE fairway_formats -fsanitize=fuzzer)
endif()

find_package(PNG REQUIRED)

fairway_test(client_test
  SOURCES drive_session_test.cc lidar_test.cc map_formats_test.cc outputs_test.cc sim_test.cc
          text_formats_test.cc
  LIBRARIES fairway_drawing fairway_test_server PNG::PNG)

fairway_fuzzer(formats_fuzzer SOURCES formats_fuzzer.cc LIBRARIES fairway_formats)

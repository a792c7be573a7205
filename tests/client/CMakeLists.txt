find_package(PNG REQUIRED)

fairway_test(client_test
  SOURCES drive_session_test.cc fleet_formats_test.cc geo_formats_test.cc layers_test.cc
          lidar_test.cc map_formats_test.cc outputs_test.cc sim_test.cc text_formats_test.cc
          tracks_test.cc
  LIBRARIES fairway_drawing fairway_vda5050 fairway_test_server PNG::PNG ${TURBOJPEG_LIBRARY})
target_compile_definitions(client_test PRIVATE FAIRWAY_SAMPLES_DIR="${CMAKE_CURRENT_SOURCE_DIR}/samples")

fairway_fuzzer(formats_fuzzer SOURCES formats_fuzzer.cc LIBRARIES fairway_formats)

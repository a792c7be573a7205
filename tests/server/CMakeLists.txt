fairway_test(server_test
  SOURCES access_test.cc fleet_test.cc journal_test.cc messages_test.cc runtime_test.cc
          store_test.cc
  LIBRARIES fairway_server_access fairway_server_fleet fairway_test_server)

fairway_fuzzer(request_fuzzer SOURCES request_fuzzer.cc LIBRARIES fairway_server_fleet)

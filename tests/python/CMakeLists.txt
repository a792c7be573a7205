# Debian's own Python, which has its gRPC package.
foreach(topic calls installing sessions values)
  add_test(NAME Python.${topic} COMMAND /usr/bin/python3 -B -m unittest ${topic}_test
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(Python.${topic} PROPERTIES TIMEOUT 300 ENVIRONMENT
    "PYTHONPATH=${PROJECT_SOURCE_DIR}/client/python/src;BIN_FOLDER=${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
endforeach()

# What docs/operations.md promises, with the real proxies and databases on loopback.
find_program(NGINX nginx PATHS /usr/sbin)
set(environment
  PYTHONPATH=${PROJECT_SOURCE_DIR}/client/python/src:${PROJECT_SOURCE_DIR}/tests/python
  BIN_FOLDER=${CMAKE_RUNTIME_OUTPUT_DIRECTORY} BUF=${BUF} HAPROXY=${HAPROXY} NGINX_PROGRAM=${NGINX})
foreach(topic backup json proxies reflection web_port)
  add_test(NAME Operations.${topic} COMMAND /usr/bin/python3 -B -m unittest ${topic}_test
           WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(Operations.${topic} PROPERTIES TIMEOUT 300 ENVIRONMENT "${environment}")
endforeach()

find_program(PGBOUNCER pgbouncer PATHS /usr/sbin)
fairway_test(postgres_test SOURCES postgres_test.cc
             LIBRARIES fairway_client fairway_server_store fairway_test_server)
target_compile_definitions(postgres_test PRIVATE FAIRWAY_PGBOUNCER="${PGBOUNCER}"
  FAIRWAY_PSQL="${POSTGRES_DIR}/psql" FAIRWAY_DUMPS="${CMAKE_CURRENT_SOURCE_DIR}/dumps")

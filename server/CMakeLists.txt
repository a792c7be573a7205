find_package(OpenSSL REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(PostgreSQL REQUIRED GLOBAL)
find_package(SQLite3 REQUIRED GLOBAL)
find_package(Threads REQUIRED)
find_package(spdlog REQUIRED)
pkg_check_modules(httplib REQUIRED IMPORTED_TARGET GLOBAL cpp-httplib)
pkg_check_modules(prometheus REQUIRED IMPORTED_TARGET prometheus-cpp-core)

add_compile_options(-pthread)  # gRPC adds it to some, and all must match the precompiled headers
fairway_precompile(server_headers ${FAIRWAY_MESSAGE_HEADERS})

# Each folder uses only those listed before it.
foreach(folder runtime access store messages fleet service web)
  add_subdirectory(${folder})
endforeach()

fairway_library(fairway_server_options
  SOURCES options.cc
  PUBLIC fairway_server_web
  PRIVATE absl::flags absl::flags_reflection)
fairway_program(fairway-server SOURCES main.cc LIBRARIES fairway_server_options)
target_compile_definitions(fairway-server PRIVATE FAIRWAY_VERSION="${PROJECT_VERSION}")

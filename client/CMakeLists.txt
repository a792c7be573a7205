# Everything here depends on proto/ alone, and never on planner/, which links CGAL.

# This code waits on files and sockets. A higher level would only lengthen the build.
add_compile_options($<$<CONFIG:Release>:-O1>)
add_compile_options(-pthread)  # gRPC adds it to some, and all must match the precompiled headers
fairway_precompile(client_headers ${FAIRWAY_MESSAGE_HEADERS})

add_subdirectory(support)

fairway_library(fairway_client SOURCES backlog.cc client.cc drive_session.cc
                PUBLIC fairway_proto absl::status absl::statusor absl::time PRIVATE absl::strings)

add_subdirectory(formats)
add_subdirectory(sim)
add_subdirectory(drawing)
add_subdirectory(vda5050)
add_subdirectory(command)
add_subdirectory(ros2)

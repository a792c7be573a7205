add_library(thread_sanitizer_support OBJECT EXCLUDE_FROM_ALL grpc_order.cc suppressions.cc)
if(FAIRWAY_SANITIZE STREQUAL "thread")
  target_link_libraries(fairway_proto INTERFACE
                        $<BUILD_INTERFACE:$<TARGET_OBJECTS:thread_sanitizer_support>>)
  # Otherwise gRPC would call a program's instrumented copy of std::string for its own strings.
  set(script ${CMAKE_CURRENT_BINARY_DIR}/hidden.map)
  file(WRITE ${script} "{ local: _ZNSt7__cxx1112basic_string*; _ZNKSt7__cxx1112basic_string*; };")
  target_link_options(fairway_proto INTERFACE $<BUILD_INTERFACE:LINKER:--version-script=${script}>)
  add_dependencies(fairway_proto thread_sanitizer_support)
endif()

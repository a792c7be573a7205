add_library(thread_sanitizer_support OBJECT EXCLUDE_FROM_ALL grpc_order.cc suppressions.cc)
if(FAIRWAY_SANITIZE STREQUAL "thread")
  target_link_libraries(fairway_proto INTERFACE
                        $<BUILD_INTERFACE:$<TARGET_OBJECTS:thread_sanitizer_support>>)
  add_dependencies(fairway_proto thread_sanitizer_support)
endif()

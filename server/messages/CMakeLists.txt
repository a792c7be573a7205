fairway_library(fairway_server_messages
  SOURCES from_proto.cc to_proto.cc request_size.cc
  PUBLIC fairway_planner fairway_proto fairway_server_runtime)

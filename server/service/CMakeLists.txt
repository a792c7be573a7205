fairway_library(fairway_server_service
  SOURCES api.cc grpc_server.cc streams.cc
  PUBLIC fairway_server_access fairway_server_fleet
  PRIVATE gRPC::grpc++_reflection)

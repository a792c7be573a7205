fairway_library(fairway_server_access
  SOURCES access.cc address.cc tls.cc
  PUBLIC fairway_server_runtime
  PRIVATE OpenSSL::SSL)

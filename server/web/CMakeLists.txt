# The page's files are built into the program as they are.
file(GLOB page CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/page/*)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page})
foreach(path ${page})
  get_filename_component(name ${path} NAME)
  file(READ ${path} content)
  string(APPEND entries "{\"${name}\", R\"page(${content})page\"},\n")
endforeach()
configure_file(page_files.cc.in page_files.cc @ONLY)

fairway_library(fairway_server_web
  SOURCES http_port.cc json_calls.cc peer_socket.cc web_server.cc
          ${CMAKE_CURRENT_BINARY_DIR}/page_files.cc
  PUBLIC fairway_server_service
  PRIVATE OpenSSL::SSL PkgConfig::httplib)

# Headers that the folders of client/ share, with an include root of their own.
set(root ${PROJECT_BINARY_DIR}/include/fairway_client_support)
file(MAKE_DIRECTORY ${root}/fairway/client)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/fairway/client/support SYMBOLIC)
add_library(fairway_client_support INTERFACE)
target_include_directories(fairway_client_support INTERFACE $<BUILD_INTERFACE:${root}>)

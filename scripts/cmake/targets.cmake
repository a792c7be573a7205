# How Fairway's libraries, programs and tests are declared.

function(fairway_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wno-missing-field-initializers
                         -Wno-sign-compare $<$<BOOL:${FAIRWAY_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()

# fairway_precompile(NAME HEADER ...)
#
# The libraries that follow, in this folder and those under it, start from these headers, compiled
# once. That saves a third of a build. They must all have the options that the folder has now. The
# other presets turn it off, so the linter sees any #include that is missing.
function(fairway_precompile name)
  if(NOT PROJECT_IS_TOP_LEVEL OR CMAKE_DISABLE_PRECOMPILE_HEADERS)
    return()
  endif()
  file(CONFIGURE OUTPUT ${name}.cc CONTENT "")
  add_library(${name} OBJECT ${CMAKE_CURRENT_BINARY_DIR}/${name}.cc)
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${name} PRIVATE -fno-semantic-interposition)
  target_link_libraries(${name} PRIVATE absl::base)
  target_precompile_headers(${name} PRIVATE
    <algorithm> <array> <chrono> <cmath> <functional> <map> <memory> <mutex> <optional> <queue>
    <set> <span> <string> <variant> <vector>
    <absl/container/inlined_vector.h> <absl/functional/function_ref.h> <absl/strings/str_cat.h>
    <absl/strings/str_format.h> ${ARGN})
  set(FAIRWAY_PRECOMPILED ${name} PARENT_SCOPE)
endfunction()

# What code that handles messages adds to those.
set(FAIRWAY_MESSAGE_HEADERS
  <absl/status/statusor.h> <google/protobuf/generated_message_reflection.h>
  <google/protobuf/message.h> <google/protobuf/repeated_field.h> <google/protobuf/extension_set.h>)

# fairway_library(NAME SOURCES ... [PUBLIC ...] [PRIVATE ...])
#
# A static library of the current folder. Its headers are included as "fairway/<folder>/file.h",
# here as after installation. Each library has an include root of its own that holds a link to its
# folder alone, so including a header of a library that is not a dependency fails to compile.
function(fairway_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;PUBLIC;PRIVATE")
  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
  set(root ${PROJECT_BINARY_DIR}/include/${name})
  get_filename_component(parent ${root}/fairway/${folder} DIRECTORY)
  file(MAKE_DIRECTORY ${parent})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${root}/fairway/${folder} SYMBOLIC)

  add_library(${name} STATIC ${arg_SOURCES})
  target_include_directories(${name} PUBLIC $<BUILD_INTERFACE:${root}>)
  target_compile_features(${name} PUBLIC cxx_std_20)
  target_link_libraries(${name} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${name} PRIVATE -fno-semantic-interposition)
  fairway_warnings(${name})
  if(FAIRWAY_PRECOMPILED)
    target_precompile_headers(${name} REUSE_FROM ${FAIRWAY_PRECOMPILED})
  endif()
endfunction()

# fairway_program(NAME SOURCES ... LIBRARIES ...)
function(fairway_program name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  add_executable(${name} ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE ${arg_LIBRARIES})
  fairway_warnings(${name})
endfunction()

# fairway_test(NAME SOURCES ... LIBRARIES ...)
#
# A GoogleTest program. Its own code is not optimised, which halves the time to compile it.
function(fairway_test name)
  fairway_program(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE GTest::gmock GTest::gtest_main)
  target_compile_options(${name} PRIVATE -O0)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300)
endfunction()

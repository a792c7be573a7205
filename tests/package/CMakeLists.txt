# Never built here: it tells clang-tidy how to read the examples.
add_library(cpp_examples OBJECT EXCLUDE_FROM_ALL ../../examples/cpp/drive.cc ../../examples/cpp/plan.cc)
target_link_libraries(cpp_examples PRIVATE Fairway::client Fairway::planner)

# A sanitized library links only into a sanitized program.
if(NOT FAIRWAY_SANITIZE)
  foreach(case HeadersCompileAlone ExamplesPlanAndDrive EachLibraryNeedsOnlyItsOwnPackages)
    add_test(NAME Package.${case} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
             COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/package_test.sh ${case} ${PROJECT_BINARY_DIR})
    set_tests_properties(Package.${case} PROPERTIES TIMEOUT 300 ENVIRONMENT CXX=${CMAKE_CXX_COMPILER})
  endforeach()
endif()

# These share their scenes with the tests. The load benchmarks are always built with the tests.
if(FAIRWAY_BUILD_TESTS)
  add_subdirectory(papers)
  add_subdirectory(planning)
endif()

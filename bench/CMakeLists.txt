# The load benchmarks are built with the tests, whose servers they use.
if(FAIRWAY_BUILD_TESTS)
  add_subdirectory(papers)  # it shares its scenes with the tests
endif()

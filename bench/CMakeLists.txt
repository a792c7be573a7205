# The load benchmarks are built with the tests, whose servers they use.

fairway_library(fairway_server_runtime
  SOURCES log.cc metrics.cc work_pool.cc
  PUBLIC absl::statusor absl::strings Threads::Threads
  PRIVATE spdlog::spdlog PkgConfig::prometheus)

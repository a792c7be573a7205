// The server's settings, from flags and FAIRWAY_* variables.
#pragma once

#include <span>
#include <string>

#include "fairway/server/fleet/store_sync.h"
#include "fairway/server/service/grpc_server.h"
#include "fairway/server/web/web_server.h"

namespace fairway::server {

struct Options {
  enum class Task { kServe, kHelp, kVersion, kProbe };

  Task task = Task::kServe;
  GrpcOptions grpc;
  std::optional<WebOptions> web;  // absent: --http=off
  bool web_is_default = false;    // nobody asked for it, so a port in use is no reason to stop
  std::string store;
  std::string token_file;
  bool allow_anonymous = false;
  std::string log_format;
  std::string log_level;
  double drain_delay = 0;
  Limits limits;
  DriveOptions drive;
  StoreSyncOptions store_sync;
};

// `arguments` are those after the program's name: --name=VALUE or --name VALUE. A flag overrides
// its variable, as --max-streams does FAIRWAY_MAX_STREAMS. A fault names the one at fault.
absl::StatusOr<Options> ReadOptions(std::span<char* const> arguments);

std::string Help();

}  // namespace fairway::server

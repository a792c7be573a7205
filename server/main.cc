// fairway-server: puts the parts together, serves until a signal comes, and drains.
#include <sys/resource.h>

#include <csignal>
#include <iostream>

#include "fairway/server/options.h"
#include "fairway/server/runtime/log.h"

namespace fairway::server {
namespace {

constexpr int kBadUsage = 2;
// How often the store's health is passed on to gRPC's health service.
constexpr timespec kHealthInterval = {.tv_nsec = 100'000'000};

absl::Status Because(const std::string& what, const absl::Status& cause) {
  return {cause.code(), absl::StrCat(what, ": ", cause.message())};
}

absl::StatusOr<Tokens> ReadTokens(const std::string& path) {
  if (path.empty()) return Tokens();
  FAIRWAY_ASSIGN_OR_RETURN(const std::string text, ReadSecretFile("--token-file", path));
  absl::StatusOr<Tokens> tokens = Tokens::Parse(text);
  if (!tokens.ok()) return Because("cannot use --token-file=" + path, tokens.status());
  return tokens;
}

absl::Status CheckExposure(const char* flag, const Address& address, const Options& options) {
  if (address.IsLoopback()) return absl::OkStatus();
  const std::string setting = absl::StrCat(flag, "=", address.ToString());
  if (options.token_file.empty() && !options.grpc.tls.mutual() && !options.allow_anonymous) {
    return absl::FailedPreconditionError(
        setting +
        " would let anyone who can reach it steer the vehicles; give --token-file or "
        "--tls-client-ca, or accept that with --allow-anonymous");
  }
  if (!options.token_file.empty() && !options.grpc.tls.enabled()) {
    Log(LogLevel::kWarning, setting, " takes tokens without TLS, so they travel in the clear");
  }
  return absl::OkStatus();
}

absl::StatusOr<std::unique_ptr<Store>> OpenStore(const std::string& location, Metrics& metrics) {
  const std::string name =
      Store::IsPath(location) ? "the store " + location : "the database of --store";
  absl::StatusOr<std::unique_ptr<Store>> store = Store::Open(location, metrics);
  if (!store.ok()) return Because("cannot use " + name, store.status());
  Log(LogLevel::kInfo, "Fairway " FAIRWAY_VERSION " uses ", name);
  return store;
}

// Null if there is to be no web port.
absl::StatusOr<std::unique_ptr<WebServer>> StartWeb(const Options& options, Api& api,
                                                    const Tokens& tokens) {
  if (!options.web) return nullptr;
  auto web = WebServer::Start(*options.web, api, tokens);
  if (web.ok()) {
    std::cout << "Web on " << (*web)->url() << '\n';
  } else if (options.web_is_default) {
    Log(LogLevel::kWarning, "going on with no live view or metrics: ", web.status().message());
    return nullptr;
  }
  return web;
}

absl::Status Serve(const Options& options, const sigset_t& stop_signals) {
  FAIRWAY_RETURN_IF_ERROR(ValidateTls(options.grpc.tls));
  FAIRWAY_ASSIGN_OR_RETURN(const Tokens tokens, ReadTokens(options.token_file));
  FAIRWAY_RETURN_IF_ERROR(CheckExposure("--listen", options.grpc.address, options));
  if (options.web) FAIRWAY_RETURN_IF_ERROR(CheckExposure("--http", options.web->address, options));

  // These end in the opposite order: the streams first, and then the last write to the store.
  Metrics metrics;
  FAIRWAY_ASSIGN_OR_RETURN(const auto store, OpenStore(options.store, metrics));
  Fleet fleet(*store, options.limits, options.drive, metrics);
  StoreSync store_sync(fleet, options.store_sync, metrics);
  Api api(fleet, options.limits, metrics);
  FAIRWAY_ASSIGN_OR_RETURN(const auto web, StartWeb(options, api, tokens));
  FAIRWAY_ASSIGN_OR_RETURN(const auto grpc, GrpcServer::Start(options.grpc, api, tokens));
  std::cout << "gRPC on " << Address{options.grpc.address.host, grpc->port()}.ToString() << '\n'
            << std::flush;

  bool ready = true;
  while (sigtimedwait(&stop_signals, nullptr, &kHealthInterval) < 0) {
    if (store->health().ok() != ready) grpc->SetReady(ready = !ready);
  }
  Log(LogLevel::kInfo, "draining");
  grpc->SetReady(false);
  if (web) web->SetDraining();
  std::this_thread::sleep_until(InSeconds(options.drain_delay));
  store_sync.Flush();  // so that the next owners start from the present
  return absl::OkStatus();
}

// Each vehicle takes a socket, and the usual soft limit is 1,024.
void RaiseFileLimit() {
  rlimit files{};
  if (getrlimit(RLIMIT_NOFILE, &files) != 0) return;
  files.rlim_cur = files.rlim_max;
  setrlimit(RLIMIT_NOFILE, &files);
}

int Complain(const absl::Status& status, int exit_code) {
  std::cerr << "fairway-server: " << status.message() << '\n';
  return exit_code;
}

int Run(const Options& options) {
  // Blocked before any thread starts, so that only the main loop takes them.
  sigset_t stop_signals;
  sigemptyset(&stop_signals);
  sigaddset(&stop_signals, SIGTERM);
  sigaddset(&stop_signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &stop_signals, nullptr);
  // A closed socket, or a file at its size limit, is an error for the writer to handle.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  RaiseFileLimit();

  absl::Status status = StartLogging(options.log_format, options.log_level);
  if (!status.ok()) return Complain(status, kBadUsage);
  status = Serve(options, stop_signals);
  StopLogging();
  Log(status.ok() ? LogLevel::kInfo : LogLevel::kError, status.ok() ? "stopped" : status.message());
  return status.ok() ? EXIT_SUCCESS : EXIT_FAILURE;
}

int Main(std::span<char* const> arguments) {
  const absl::StatusOr<Options> options = ReadOptions(arguments);
  if (!options.ok()) return Complain(options.status(), kBadUsage);
  switch (options->task) {
    case Options::Task::kServe:
      return Run(*options);
    case Options::Task::kHelp:
      std::cout << Help();
      break;
    case Options::Task::kVersion:
      std::cout << "fairway-server " FAIRWAY_VERSION "\n";
      break;
    case Options::Task::kProbe: {
      const absl::Status health = options->web ? ProbeHealth(options->web->address)
                                               : absl::InvalidArgumentError("--probe needs --http");
      if (!health.ok()) return Complain(health, EXIT_FAILURE);
    }
  }
  return EXIT_SUCCESS;
}

}  // namespace
}  // namespace fairway::server

int main(int argc, char** argv) { return fairway::server::Main({argv + 1, argv + argc}); }

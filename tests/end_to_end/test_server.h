// The real fairway-server, on free loopback ports, for as long as a test needs it.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "fairway/tests/end_to_end/process.h"

namespace fairway::test {

// The path of a program in the build's bin folder.
std::string ProgramPath(const std::string& name);

class TestServer {
 public:
  // Starts a server with an empty store of its own and waits until it listens. `flags` override the
  // fixture's. Throws, with the server's log, if it does not start.
  explicit TestServer(std::vector<std::string> flags = {});
  // Fails the test if the server has crashed or a sanitizer has complained.
  ~TestServer();

  // HOST:PORT, the same after a restart.
  const std::string& address() const { return address_; }
  int http_port() const { return http_port_; }
  std::string store_path() const { return folder_ / "state.db"; }
  Process& process() { return *process_; }
  std::string log() const { return process_->errors(); }

  // Sends SIGTERM, or SIGKILL for a crash, and returns the exit code.
  int Stop(int signal = SIGTERM);
  // Starts it again after Stop(), on the same store.
  void Start();

 private:
  TempDir folder_;
  std::vector<std::string> flags_;
  std::string address_ = "127.0.0.1:0";
  int http_port_ = 0;
  bool stopped_ = false;
  std::unique_ptr<Process> process_;
};

}  // namespace fairway::test

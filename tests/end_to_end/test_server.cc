#include "fairway/tests/end_to_end/test_server.h"

#include <stdexcept>

#include "gtest/gtest.h"

namespace fairway::test {
namespace {

// The port at the end of the line of `output` that starts with `label`; 0 if there is none yet.
int PortAfter(const std::string& output, const std::string& label) {
  const size_t line_end = output.find('\n', output.find(label));
  return line_end == std::string::npos ? 0
                                       : std::stoi(output.substr(output.rfind(':', line_end) + 1));
}

}  // namespace

std::string ProgramPath(const std::string& name) { return FAIRWAY_BIN_DIR "/" + name; }

TestServer::TestServer(std::vector<std::string> flags) : flags_(std::move(flags)) { Start(); }

TestServer::~TestServer() {
  EXPECT_TRUE(stopped_ || process_->Running()) << "the server died:\n" << log();
  if (!stopped_) Stop(SIGKILL);
}

int TestServer::Stop(int signal) {
  stopped_ = true;
  process_->Signal(signal);
  const int exit_code = process_->Wait();
  const std::string text = log();
  EXPECT_TRUE(text.find("Sanitizer") == text.npos && text.find("runtime error") == text.npos)
      << text;
  return exit_code;
}

void TestServer::Start() {
  std::vector<std::string> command = {ProgramPath("fairway-server"), "--listen=" + address_,
                                      "--http=127.0.0.1:" + std::to_string(http_port_),
                                      "--store=" + store_path()};
  command.insert(command.end(), flags_.begin(), flags_.end());
  process_ = std::make_unique<Process>(command);
  stopped_ = false;

  int port = 0;
  Eventually([&] {
    port = PortAfter(process_->output(), "gRPC on ");
    return port != 0 || !process_->Running();
  });
  if (port == 0) throw std::runtime_error("the server did not start:\n" + log());
  address_ = "127.0.0.1:" + std::to_string(port);
  http_port_ = PortAfter(process_->output(), "Web on ");
}

}  // namespace fairway::test

#include "fairway/tests/end_to_end/process.h"

#include <fcntl.h>
#include <netinet/in.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <fstream>
#include <sstream>
#include <string_view>
#include <system_error>
#include <thread>

namespace fairway::test {
namespace {

void Require(bool succeeded, const char* call) {
  if (!succeeded) throw std::system_error(errno, std::generic_category(), call);
}

void AppendPointers(const std::vector<std::string>& strings, std::vector<char*>& pointers) {
  for (const std::string& text : strings) pointers.push_back(const_cast<char*>(text.c_str()));
}

}  // namespace

bool Eventually(const std::function<bool()>& condition, double seconds) {
  const auto end = std::chrono::steady_clock::now() + std::chrono::duration<double>(seconds);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > end) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  return true;
}

int FreePort() {
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  auto* generic = reinterpret_cast<sockaddr*>(&address);
  socklen_t size = sizeof address;
  const int probe = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  Require(bind(probe, generic, size) == 0 && getsockname(probe, generic, &size) == 0, "bind");
  close(probe);
  return ntohs(address.sin_port);
}

std::string ReadFile(const std::filesystem::path& path) {
  std::ostringstream content;
  content << std::ifstream(path, std::ios::binary).rdbuf();
  return content.str();
}

TempDir::TempDir() {
  std::string pattern = std::filesystem::temp_directory_path() / "fairway-XXXXXX";
  Require(mkdtemp(pattern.data()) != nullptr, "mkdtemp");
  path_ = pattern;
}

TempDir::~TempDir() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string TempDir::Write(const std::string& name, const std::string& content) const {
  std::ofstream(path_ / name, std::ios::binary) << content;
  return path_ / name;
}

Process::Process(const std::vector<std::string>& command,
                 const std::vector<std::string>& environment) {
  // All is allocated before the fork, since another thread may hold the allocator's lock.
  std::vector<char*> arguments;
  AppendPointers(command, arguments);
  arguments.push_back(nullptr);
  std::vector<char*> variables;
  AppendPointers(environment, variables);
  for (char** variable = environ; *variable != nullptr; ++variable) {
    if (!std::string_view(*variable).starts_with("FAIRWAY_")) variables.push_back(*variable);
  }
  variables.push_back(nullptr);

  const int streams[] = {open("/dev/null", O_RDONLY | O_CLOEXEC),
                         open((folder_ / "out").c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600),
                         open((folder_ / "err").c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600)};
  pid_ = fork();
  if (pid_ == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    for (int number = 0; number < 3; ++number) dup2(streams[number], number);
    execvpe(arguments[0], arguments.data(), variables.data());
    _exit(127);
  }
  for (const int stream : streams) close(stream);
  Require(pid_ > 0, "fork");
}

Process::~Process() {
  Signal(SIGKILL);
  Wait();
}

void Process::Signal(int signal) {
  if (!Running()) return;
  kill(pid_, signal);
  // kill() returns while the process's threads may still be running.
  siginfo_t info{};
  if (signal == SIGSTOP) waitid(P_PID, pid_, &info, WSTOPPED | WEXITED | WNOWAIT);
}

bool Process::Running() {
  int status = 0;
  if (!exit_code_ && waitpid(pid_, &status, WNOHANG) == pid_) {
    exit_code_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }
  return !exit_code_;
}

int Process::Wait(double seconds) {
  Eventually([&] { return !Running(); }, seconds);
  return exit_code_.value_or(-1);
}

}  // namespace fairway::test

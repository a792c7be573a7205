// Child processes and scratch folders for tests of the real programs.
#pragma once

#include <sys/types.h>

#include <csignal>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace fairway::test {

// Calls `condition` every few milliseconds until it holds. False if `seconds` pass first.
bool Eventually(const std::function<bool()>& condition, double seconds = 30);

// A loopback port that was free a moment ago.
int FreePort();

std::string ReadFile(const std::filesystem::path& path);

// A new folder that is deleted with the object.
class TempDir {
 public:
  TempDir();
  TempDir(const TempDir&) = delete;
  TempDir& operator=(const TempDir&) = delete;
  ~TempDir();

  const std::filesystem::path& path() const { return path_; }
  // The path of `name` in the folder.
  std::string operator/(const std::string& name) const { return path_ / name; }
  // Writes a file and returns its path.
  std::string Write(const std::string& name, const std::string& content) const;

 private:
  std::filesystem::path path_;
};

// A running program. It is killed with the object, or when the thread that started it ends.
class Process {
 public:
  // `command` starts with a path, or a name on PATH. `environment` holds NAME=VALUE entries to add;
  // the test's own FAIRWAY_* variables are not passed on.
  explicit Process(const std::vector<std::string>& command,
                   const std::vector<std::string>& environment = {});
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  pid_t pid() const { return pid_; }
  void Signal(int signal);
  bool Running();
  // The exit code, 128 plus the signal that ended it, or -1 if it outlives `seconds`.
  int Wait(double seconds = 120);

  // What it has written so far.
  std::string output() const { return ReadFile(folder_ / "out"); }
  std::string errors() const { return ReadFile(folder_ / "err"); }

 private:
  TempDir folder_;
  pid_t pid_ = -1;
  std::optional<int> exit_code_;
};

}  // namespace fairway::test

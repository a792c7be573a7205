// A PostgreSQL server of the test's own, on a free loopback port.
#pragma once

#include <memory>
#include <string>

#include "fairway/tests/end_to_end/process.h"

namespace fairway::test {

class TestPostgres {
 public:
  // Makes an empty database and waits until it takes connections. Throws if it does not.
  TestPostgres();
  ~TestPostgres();

  std::string url() const;

  // Ends it without a checkpoint, as a crash would.
  void Crash();
  // Starts it again, on the same port and data.
  void Start();

 private:
  TempDir folder_;
  std::string port_ = std::to_string(FreePort());
  std::unique_ptr<Process> process_;
};

}  // namespace fairway::test

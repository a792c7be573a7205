#include "fairway/tests/end_to_end/test_postgres.h"

#include <unistd.h>

#include <stdexcept>

namespace fairway::test {
namespace {

// PostgreSQL refuses to run as root, so root hands it to the user "nobody".
constexpr uid_t kNobody = 65534;

std::vector<std::string> Command(const std::string& program, std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), FAIRWAY_POSTGRES_DIR "/" + program);
  if (geteuid() == 0) {
    const std::string id = std::to_string(kNobody);
    arguments.insert(arguments.begin(), {"setpriv", "--reuid=" + id, "--regid=" + id,
                                         "--clear-groups", "--pdeathsig=QUIT"});
  }
  return arguments;
}

}  // namespace

TestPostgres::TestPostgres() {
  if (geteuid() == 0 && chown(folder_.path().c_str(), kNobody, kNobody) != 0) {
    throw std::runtime_error("cannot hand over " + folder_.path().string());
  }
  Process init(Command("initdb", {"--pgdata", folder_.path(), "--username=fairway", "--auth=trust",
                                  "--encoding=UTF8", "--locale=C", "--no-sync"}));
  if (init.Wait() != 0) throw std::runtime_error("initdb failed:\n" + init.errors());
  Start();
}

TestPostgres::~TestPostgres() { Crash(); }

std::string TestPostgres::url() const {
  return "postgresql://fairway@127.0.0.1:" + port_ + "/postgres";
}

void TestPostgres::Crash() {
  process_->Signal(SIGQUIT);
  process_->Wait();
}

void TestPostgres::Start() {
  process_ = std::make_unique<Process>(
      Command("postgres", {"-D", folder_.path(), "-h", "127.0.0.1", "-p", port_, "-k", ""}));
  const auto ready = [&] {
    return process_->errors().find("ready to accept connections") != std::string::npos;
  };
  Eventually([&] { return ready() || !process_->Running(); });
  if (!ready()) throw std::runtime_error("PostgreSQL did not start:\n" + process_->errors());
}

}  // namespace fairway::test

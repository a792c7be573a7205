// Drive beside a bare gRPC echo, with the same updates. It starts both servers itself, on loopback,
// and alternates between them so that both meet the same machine.
#include <sys/resource.h>

#include <algorithm>
#include <ctime>
#include <fstream>

#include "absl/flags/flag.h"
#include "absl/flags/parse.h"
#include "absl/strings/str_format.h"
#include "absl/synchronization/mutex.h"
#include "fairway/tests/end_to_end/test_postgres.h"
#include "fairway/tests/end_to_end/test_server.h"
#include "fleet_load.h"

ABSL_FLAG(int, vehicles, 500, "At 20 Hz, for latency and memory");
ABSL_FLAG(int, streams, 50, "As fast as they can, for the message rate");
ABSL_FLAG(int, rounds, 5, "Of each kind; the figures are their medians");
ABSL_FLAG(double, seconds, 5, "Of each round");
ABSL_FLAG(int, soak, 0, "Instead, drive for this many minutes and show the memory after each");
ABSL_FLAG(bool, postgres, false, "Store in PostgreSQL, not SQLite");
ABSL_FLAG(std::string, serve_echo, "", "Used by the benchmark to start its echo server");

namespace fairway::bench {
namespace {

constexpr double kWarmUp = 3;  // seconds

double ResidentKilobytes(pid_t pid) {
  double mapped_pages = 0;
  double resident_pages = 0;
  std::ifstream("/proc/" + std::to_string(pid) + "/statm") >> mapped_pages >> resident_pages;
  return resident_pages * sysconf(_SC_PAGESIZE) / 1000;
}

double CpuSeconds(pid_t pid) {
  clockid_t clock = 0;
  timespec used{};
  if (clock_getcpuclockid(pid, &clock) == 0) clock_gettime(clock, &used);
  return used.tv_sec + 1e-9 * used.tv_nsec;
}

double Median(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

// One of the two servers, and what has been measured of it.
struct Side {
  std::string address;
  pid_t pid = 0;
  double kilobytes_each = 0;
  int64_t plans = 0;
  std::vector<double> rate, cpu, median, p99;
};

void Measure(Side (&sides)[2], int vehicles, bool paced) {
  std::vector<std::unique_ptr<FleetLoad>> loads;
  for (Side& side : sides) {
    const double before = ResidentKilobytes(side.pid);
    loads.push_back(
        std::make_unique<FleetLoad>(side.address, paced ? "paced-" : "fast-", vehicles));
    loads.back()->Drive(kWarmUp, paced);
    if (paced) side.kilobytes_each = -before / vehicles;
  }
  for (int i = 0; i < 2 * absl::GetFlag(FLAGS_rounds); ++i) {
    Side& side = sides[i % 2];
    const double cpu_before = CpuSeconds(side.pid);
    const Round round = loads[i % 2]->Drive(absl::GetFlag(FLAGS_seconds), paced);
    if (paced) {
      side.median.push_back(1e3 * round.Percentile(0.5));
      side.p99.push_back(1e3 * round.Percentile(0.99));
      side.plans += round.plans;
    } else {
      side.rate.push_back(round.updates_per_second);
      side.cpu.push_back(1e6 * (CpuSeconds(side.pid) - cpu_before) / round.updates);
    }
  }
  for (Side& side : sides) {
    if (paced) side.kilobytes_each += ResidentKilobytes(side.pid) / vehicles;
  }
}

void Compare(test::TestServer& server) {
  const std::string echo_address = "127.0.0.1:" + std::to_string(test::FreePort());
  const test::Process echo({"/proc/self/exe", "--serve_echo=" + echo_address});
  Side sides[] = {{echo_address, echo.pid()}, {server.address(), server.process().pid()}};
  test::Eventually([] { return false; }, 1);  // the echo's memory is read once it has started
  const int vehicles = absl::GetFlag(FLAGS_vehicles);
  Measure(sides, vehicles, /*paced=*/true);
  Measure(sides, absl::GetFlag(FLAGS_streams), /*paced=*/false);

  const auto row = [](const std::string& name, double echoed, double driven) {
    absl::PrintF("| %s | %.5g | %.5g | %.2f |\n", name, echoed, driven, driven / echoed);
  };
  const auto medians = [&](const std::string& name, std::vector<double> Side::*figures) {
    row(name, Median(sides[0].*figures), Median(sides[1].*figures));
  };
  absl::PrintF("| | Echo | Drive | Ratio |\n|---|---|---|---|\n");
  medians(absl::StrFormat("Updates a second, %d streams", absl::GetFlag(FLAGS_streams)),
          &Side::rate);
  medians("Server's CPU for each of those, us", &Side::cpu);
  medians(absl::StrFormat("Median round trip, %d vehicles at 20 Hz, ms", vehicles), &Side::median);
  medians("99th percentile, ms", &Side::p99);
  row("Memory for each vehicle, KB", sides[0].kilobytes_each, sides[1].kilobytes_each);
  absl::PrintF("\n%d plans were made during the paced rounds.\n", sides[1].plans);
}

void Soak(test::TestServer& server, int minutes) {
  FleetLoad load(server.address(), "soak-", absl::GetFlag(FLAGS_vehicles));
  absl::PrintF("| Minute | Updates | Plans | Resident MB |\n|---|---|---|---|\n");
  for (int minute = 1; minute <= minutes; ++minute) {
    const Round round = load.Drive(60, /*paced=*/true);
    absl::PrintF("| %d | %d | %d | %.1f |\n", minute, round.updates, round.plans,
                 ResidentKilobytes(server.process().pid()) / 1000);
    std::fflush(stdout);
  }
}

void Run() {
  // As in the server, so that the echo is not the slower for it.
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  rlimit files{};
  getrlimit(RLIMIT_NOFILE, &files);
  files.rlim_cur = files.rlim_max;
  setrlimit(RLIMIT_NOFILE, &files);
  if (const std::string address = absl::GetFlag(FLAGS_serve_echo); !address.empty()) {
    ServeEcho(address);
  }

  std::optional<test::TestPostgres> database;
  std::vector<std::string> flags = {"--log-level=warning"};
  if (absl::GetFlag(FLAGS_postgres)) flags.push_back("--store=" + database.emplace().url());
  test::TestServer server(flags);
  const int minutes = absl::GetFlag(FLAGS_soak);
  minutes > 0 ? Soak(server, minutes) : Compare(server);
}

}  // namespace
}  // namespace fairway::bench

int main(int argc, char** argv) {
  absl::ParseCommandLine(argc, argv);
  try {
    fairway::bench::Run();
  } catch (const std::exception& error) {
    std::fprintf(stderr, "load_bench: %s\n", error.what());
    return EXIT_FAILURE;
  }
}

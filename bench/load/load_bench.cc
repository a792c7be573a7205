// Drive beside a bare gRPC echo, with the same updates. It starts both servers itself, on loopback,
// and alternates between them so that both meet the same machine.
#include <sys/resource.h>

#include <algorithm>
#include <ctime>
#include <fstream>
#include <thread>

#include "absl/flags/flag.h"
#include "absl/flags/parse.h"
#include "absl/strings/str_format.h"
#include "absl/synchronization/mutex.h"
#include "fairway/tests/end_to_end/test_postgres.h"
#include "fairway/tests/end_to_end/test_server.h"
#include "fleet_load.h"

ABSL_FLAG(std::string, only, "", "One of the loads: paced, large, fast, known, exploring or floor");
ABSL_FLAG(int, floor_vehicles, 200, "On one floor, at 20 Hz");
ABSL_FLAG(int, vehicles, 500, "Of the paced load, at 20 Hz; the large one has four times as many");
ABSL_FLAG(int, streams, 50, "Of the loads that go as fast as they can");
ABSL_FLAG(int, threads, 2, "That make the load");
ABSL_FLAG(int, rounds, 9, "Of each load; the figures are their medians");
ABSL_FLAG(double, seconds, 3, "Of each round");
ABSL_FLAG(int, soak, 0, "Instead, drive for this many minutes and show the memory after each");
ABSL_FLAG(bool, postgres, false, "Store in PostgreSQL, not SQLite");
ABSL_FLAG(std::string, serve_echo, "", "Used by the benchmark to start its echo server");

namespace fairway::bench {
namespace {

constexpr double kWarmUp = 3;  // seconds
constexpr auto kSettling = std::chrono::milliseconds(500);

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

double WrittenMegabytes(pid_t pid) {
  std::ifstream counts("/proc/" + std::to_string(pid) + "/io");
  double bytes = 0;
  for (std::string name; counts >> name >> bytes && name != "write_bytes:";) {
  }
  return bytes / 1e6;
}

double Quantile(std::vector<double> values, double share) {
  std::ranges::sort(values);
  return values[std::lround(share * (values.size() - 1))];
}

// One of the two servers, and what has been measured of it in each round.
struct Side {
  std::string address;
  pid_t pid = 0;
  Fleet fleet;
  int64_t missions = 0;
  int64_t prompt_missions = 0;
  double kilobytes_each = 0;
  double seconds = 0;
  double megabytes = 0;
  std::vector<double> rate, cpu, median, p99;
};

void Measure(Side (&sides)[2]) {
  std::vector<std::unique_ptr<FleetLoad>> loads;
  for (Side& side : sides) {
    side.kilobytes_each = -ResidentKilobytes(side.pid) / side.fleet.vehicles;
    loads.push_back(std::make_unique<FleetLoad>(side.address, side.fleet));
    loads.back()->Drive(kWarmUp);
  }
  for (int i = 0; i < 2 * absl::GetFlag(FLAGS_rounds); ++i) {
    Side& side = sides[i % 2];
    // What a server does after a round, such as its last writes, is counted with that round.
    const double cpu_before = CpuSeconds(side.pid);
    side.megabytes -= WrittenMegabytes(side.pid);
    const Round round = loads[i % 2]->Drive(absl::GetFlag(FLAGS_seconds));
    std::this_thread::sleep_for(kSettling);
    side.cpu.push_back(1e6 * (CpuSeconds(side.pid) - cpu_before) / round.updates);
    side.megabytes += WrittenMegabytes(side.pid);
    side.seconds += round.seconds;
    side.missions += round.missions;
    side.prompt_missions += round.prompt_missions;
    side.rate.push_back(round.updates / round.seconds);
    side.median.push_back(1e3 * round.Percentile(0.5));
    side.p99.push_back(1e3 * round.Percentile(0.99));
  }
  for (Side& side : sides) side.kilobytes_each += ResidentKilobytes(side.pid) / side.fleet.vehicles;
}

std::vector<std::string> ServerFlags(std::optional<test::TestPostgres>& database) {
  std::vector<std::string> flags = {"--log-level=warning"};
  if (absl::GetFlag(FLAGS_postgres)) flags.push_back("--store=" + database.emplace().url());
  return flags;
}

bool IsWanted(const std::string& load) {
  const std::string only = absl::GetFlag(FLAGS_only);
  return only.empty() || only == load;
}

void Report(const std::string& title, const Side (&sides)[2]) {
  const Fleet& fleet = sides[1].fleet;
  // A ratio is of rounds that followed each other, so that a slow spell of the machine cancels.
  const auto row = [&](const char* name, std::vector<double> Side::*figures) {
    const std::vector<double>& base = sides[0].*figures;
    const std::vector<double>& measured = sides[1].*figures;
    std::vector<double> ratios(measured.size());
    std::ranges::transform(measured, base, ratios.begin(), std::divides());
    absl::PrintF("| %s | %.5g | %.5g | %.2f (%.2f to %.2f) |\n", name, Quantile(base, 0.5),
                 Quantile(measured, 0.5), Quantile(ratios, 0.5), Quantile(ratios, 0.25),
                 Quantile(ratios, 0.75));
  };
  absl::PrintF("| **%d %s** | | | |\n", fleet.vehicles, title);
  row("Updates a second", &Side::rate);
  row("The server's CPU for each, us", &Side::cpu);
  if (fleet.paced) {
    row("Median round trip, ms", &Side::median);
    row("99th percentile, ms", &Side::p99);
    absl::PrintF("| Memory for each vehicle, KB | %.0f | %.0f | |\n", sides[0].kilobytes_each,
                 sides[1].kilobytes_each);
    absl::PrintF("| Written to disk, MB a second | %.2f | %.2f | |\n",
                 sides[0].megabytes / sides[0].seconds, sides[1].megabytes / sides[1].seconds);
  }
  std::fflush(stdout);
}

// On a new server and a new echo.
void Compare(const std::string& title, const Fleet& fleet) {
  if (!IsWanted(fleet.prefix)) return;
  std::optional<test::TestPostgres> database;
  test::TestServer server(ServerFlags(database));
  const std::string echo_address = "127.0.0.1:" + std::to_string(test::FreePort());
  const test::Process echo({"/proc/self/exe", "--serve_echo=" + echo_address});
  Side sides[] = {{echo_address, echo.pid(), fleet},
                  {server.address(), server.process().pid(), fleet}};
  test::Eventually([] { return false; }, 1);  // the echo's memory is read once it has started
  Measure(sides);
  Report(title, sides);
}

// The same vehicles on two new servers, of which only the second keeps them apart.
void CompareFloors(int vehicles, int threads) {
  if (!IsWanted("floor")) return;
  std::optional<test::TestPostgres> databases[2];
  test::TestServer alone(ServerFlags(databases[0]));
  test::TestServer together(ServerFlags(databases[1]));
  Side sides[] = {
      {alone.address(), alone.process().pid(), {"floor", vehicles, Load::kHall, 20, true, threads}},
      {together.address(),
       together.process().pid(),
       {"floor", vehicles, Load::kHallWithTrafficControl, 20, true, threads}}};
  Measure(sides);
  absl::PrintF("\n| | Each alone | Traffic control | Ratio (quartiles) |\n|---|---|---|---|\n");
  Report("vehicles on one floor", sides);
  absl::PrintF("| New missions planned within the plan wait | %d of %d | %d of %d | |\n",
               sides[0].prompt_missions, sides[0].missions, sides[1].prompt_missions,
               sides[1].missions);
}

void CompareAll() {
  const int vehicles = absl::GetFlag(FLAGS_vehicles);
  const int streams = absl::GetFlag(FLAGS_streams);
  const int threads = absl::GetFlag(FLAGS_threads);
  absl::PrintF("| | Echo | Drive | Ratio (quartiles) |\n|---|---|---|---|\n");
  Compare("vehicles at 20 Hz", {"paced", vehicles, Load::kDetections, 20, true, threads});
  Compare("vehicles at 10 Hz", {"large", 4 * vehicles, Load::kDetections, 10, true, threads});
  Compare("streams as fast as they can", {"fast", streams, Load::kDetections, 20, false, threads});
  Compare("streams of scans, on a map", {"known", streams, Load::kScansOnAMap, 10, false, threads});
  Compare("streams of scans, exploring",
          {"exploring", streams, Load::kScansOfTheUnknown, 10, false, threads});
  CompareFloors(absl::GetFlag(FLAGS_floor_vehicles), threads);
}

void Soak(int minutes) {
  std::optional<test::TestPostgres> database;
  test::TestServer server(ServerFlags(database));
  const pid_t pid = server.process().pid();
  FleetLoad load(server.address(), {"soak", absl::GetFlag(FLAGS_vehicles)});
  absl::PrintF("| Minute | Updates | Plans | Resident MB | Written MB |\n|---|---|---|---|---|\n");
  for (int minute = 1; minute <= minutes; ++minute) {
    const double written_before = WrittenMegabytes(pid);
    const Round round = load.Drive(60);
    absl::PrintF("| %d | %d | %d | %.1f | %.0f |\n", minute, round.updates, round.plans,
                 ResidentKilobytes(pid) / 1000, WrittenMegabytes(pid) - written_before);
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

  const int minutes = absl::GetFlag(FLAGS_soak);
  minutes > 0 ? Soak(minutes) : CompareAll();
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

// Runs the planning benchmarks on the public maps. docs/performance.md describes the method.

#include <algorithm>
#include <iostream>

#include "absl/flags/flag.h"
#include "absl/flags/parse.h"
#include "absl/flags/usage.h"
#include "peer.h"
#include "suites.h"

ABSL_FLAG(int, seed, 1, "Chooses the queries; at least 1");
ABSL_FLAG(int, queries, 50,
          "Queries on each large map; the tails take 4 times as many, and each freedom 200 times");
ABSL_FLAG(double, budget, 0.1, "Seconds a query for BIT* or RRT*; 0 leaves them out");
ABSL_FLAG(bool, peer, true, "Runs OMPL and Detour too");

int main(int argc, char** argv) {
  namespace bench = fairway::bench;
  const std::vector<std::pair<std::string, void (*)(const bench::Settings&)>> suites = {
      {"barn", bench::CompareOnBarn},          {"cities", bench::CompareInCities},
      {"ros", bench::CompareOnRosMaps},        {"cars", bench::CompareForCars},
      {"outlines", bench::CompareForOutlines}, {"parking", bench::CompareParking},
      {"tails", bench::MeasureTails},          {"via", bench::MeasureViaPoints},
      {"freedoms", bench::MeasureFreedoms},    {"unreachable", bench::MeasureUnreachable},
      {"replans", bench::MeasureReplans},      {"preparation", bench::MeasurePreparation},
      {"corridors", bench::MeasureCorridors}};
  std::string usage = "usage: planning_bench DATA_FOLDER";
  for (const auto& [name, run] : suites) usage += " [" + name + "]";
  absl::SetProgramUsageMessage(usage);
  const std::vector<char*> arguments = absl::ParseCommandLine(argc, argv);
  const auto is_chosen = [&](const auto& suite) {
    return arguments.size() == 2 ||
           std::find(arguments.begin() + 2, arguments.end(), suite.first) != arguments.end();
  };
  if (arguments.size() < 2 || absl::GetFlag(FLAGS_queries) < 1 ||
      std::ranges::count_if(suites, is_chosen) < std::ssize(arguments) - 2) {
    std::cerr << usage << "\n";
    return 2;
  }
  try {
    const bench::Settings settings{arguments[1], static_cast<uint64_t>(absl::GetFlag(FLAGS_seed)),
                                   absl::GetFlag(FLAGS_queries), absl::GetFlag(FLAGS_budget),
                                   absl::GetFlag(FLAGS_peer)};
    bench::SeedPeer(settings.seed);
    for (const auto& suite : suites) {
      if (is_chosen(suite)) suite.second(settings);
    }
  } catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 1;
  }
}

// Benchmarks of the navigator in closed loop. docs/performance.md has their figures.

#include <iostream>

#include "absl/flags/flag.h"
#include "absl/flags/parse.h"
#include "suites.h"

ABSL_FLAG(int, courses, 20, "tracking: for each vehicle and kind of flaw");
ABSL_FLAG(int, drives, 1000, "contacts, fleets: how many");
ABSL_FLAG(uint64_t, seed, 0, "contacts, fleets: of the first");
ABSL_FLAG(std::string, picture, "", "laser, throughput: an SVG file to draw");

int main(int argc, char** argv) {
  const std::vector<char*> words = absl::ParseCommandLine(argc, argv);
  const std::string suite = words.size() > 1 ? words[1] : "";
  if (suite == "tracking" && words.size() == 2) {
    fairway::bench::CompareTracking(absl::GetFlag(FLAGS_courses));
    return 0;
  }
  if (suite == "contacts" && words.size() == 2)
    return !fairway::bench::CountContacts(absl::GetFlag(FLAGS_seed), absl::GetFlag(FLAGS_drives));
  if (suite == "fleets" && words.size() == 2)
    return !fairway::bench::CountFleetFaults(absl::GetFlag(FLAGS_seed),
                                             absl::GetFlag(FLAGS_drives));
  if (suite == "fleet-cost" && words.size() == 2) {
    fairway::bench::MeasureFleetCost();
    return 0;
  }
  if (suite == "throughput" && words.size() == 2) {
    fairway::bench::MeasureThroughput(absl::GetFlag(FLAGS_picture));
    return 0;
  }
  if (suite == "laser" && words.size() == 3)
    return !fairway::bench::ReplayLaserLog(words[2], absl::GetFlag(FLAGS_picture));
  std::cerr
      << "usage: drive_bench tracking | contacts | laser LOG | fleets | fleet-cost | throughput\n";
  return 2;
}

#include "absl/strings/str_format.h"
#include "random_drive.h"
#include "suites.h"

namespace fairway::bench {

bool CountContacts(uint64_t first_seed, int drives) {
  int arrived = 0;
  int blocked = 0;
  int contacts = 0;
  double least_share = kInfinity;
  std::vector<double> delays;
  for (uint64_t seed = first_seed, done = 0; done < drives; ++seed) {
    const test::DriveCase drive_case = test::RandomDrive(seed);
    if (drive_case.seconds == 0) continue;
    ++done;
    const test::DriveOutcome outcome = test::Drive(drive_case);
    arrived += outcome.has_arrived;
    blocked += outcome.last.state == DriveState::kBlocked;
    contacts += outcome.least_clearance <= 0;
    least_share =
        std::min(least_share, outcome.least_clearance / drive_case.query.profile.safety_margin);
    if (outcome.has_arrived) delays.push_back(outcome.seconds / drive_case.seconds);
    if (!outcome.has_arrived || outcome.least_clearance <= 0) {
      absl::FPrintF(stderr, "seed %d: %s after %.0f s: %s\n", seed,
                    outcome.least_clearance <= 0 ? "CONTACT" : "not arrived", outcome.seconds,
                    outcome.last.message);
    }
  }
  std::ranges::sort(delays);
  absl::PrintF(
      "| Drives | Contacts | Least share of the margin kept | Arrived | Blocked | Neither | Median "
      "time over the best plan's |\n|---|---|---|---|---|---|---|\n");
  absl::PrintF("| %d | %d | %.2f | %d | %d | %d | %.2f |\n", drives, contacts, least_share, arrived,
               blocked, drives - arrived - blocked, delays.empty() ? 0 : delays[delays.size() / 2]);
  return contacts == 0;
}

}  // namespace fairway::bench

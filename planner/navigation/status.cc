#include "fairway/planner/navigation/status.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"

namespace fairway {
namespace {

std::string VehiclesText(std::span<const std::string> ids) {
  constexpr size_t kMostNamed = 3;
  return absl::StrCat(ids.size() > 1 ? "vehicles \"" : "vehicle \"",
                      absl::StrJoin(ids.first(std::min(ids.size(), kMostNamed)), "\", \""),
                      ids.size() > kMostNamed ? "\" and more" : "\"");
}

// Returns whether there was something to say.
bool DescribeTraffic(const Executive& executive, Guidance& guidance) {
  if (executive.floor() == nullptr) return false;
  const Clearance& clearance = executive.floor()->clearance();
  if (executive.has_errand() && guidance.state == DriveState::kArrived)
    guidance.state = DriveState::kDriving;
  if (guidance.state != DriveState::kDriving) return false;
  guidance.waiting_for = clearance.waiting_for;
  if (!clearance.making_way_for.empty()) {
    if (guidance.waiting_for.empty()) guidance.waiting_for = {clearance.making_way_for};
    guidance.message = "making way for " + VehiclesText({&clearance.making_way_for, 1});
  } else if (clearance.is_blocked) {
    guidance.state = DriveState::kBlocked;
    guidance.message = "there is no way past " + VehiclesText(guidance.waiting_for);
  } else if (!guidance.waiting_for.empty()) {
    guidance.message = "giving way to " + VehiclesText(guidance.waiting_for);
  }
  return !guidance.waiting_for.empty();
}

}  // namespace

Guidance Describe(const Executive& executive, const Situation& situation,
                  const std::string& complaint, const std::string& held_by) {
  const MissionState& state = executive.state();
  Guidance guidance{.state = state.drive_state(), .message = state.message()};
  if (const ActivePath* path = executive.path(); path != nullptr && path->is_followed()) {
    guidance.plan = path->plan();
    guidance.cross_track_error = path->cursor().cross_track_error();
  }
  if (const std::string* sensor = situation.silent_sensor();
      sensor != nullptr && state.is_under_way()) {
    guidance.state = DriveState::kBlocked;
    guidance.message = absl::StrFormat(
        "%s has had no reading for over %g s (scan_timeout); ForgetScans lets the vehicle drive "
        "without it",
        sensor->empty() ? "the scanner" : "scanner \"" + *sensor + "\"",
        situation.profile.scan_timeout);
    return guidance;
  }
  if (DescribeTraffic(executive, guidance)) return guidance;
  const bool is_driving = guidance.state == DriveState::kDriving;
  if (!complaint.empty() && (is_driving || guidance.state == DriveState::kPlanning)) {
    guidance.message = complaint;
  } else if (is_driving && !held_by.empty()) {
    guidance.message = held_by;
  }
  return guidance;
}

}  // namespace fairway

#include "fairway/planner/navigation/progress_checker.h"

#include "absl/strings/str_format.h"

namespace fairway {
namespace {

// A vehicle has got somewhere once it is this many of its lengths from where it was.
constexpr double kProgressLengths = 2;
// It keeps replanning if it has had this many plans in at least this many seconds meanwhile.
constexpr int kManyPlans = 6;
constexpr double kPatience = 5;
// It does not respond if it has not obeyed for this many seconds.
constexpr double kLongestDisobedience = 1;
constexpr int kManyLapses = 3;

}  // namespace

void ProgressChecker::Note(const Situation& situation, const Command& command, uint64_t plan_id,
                           const std::string& why_replanned) {
  const Estimate& e = situation.estimate;
  const VehicleProfile& profile = situation.profile;
  const Vec2 position = e.now.pose.position;
  if (!anchor_ || Distance(*anchor_, position) > kProgressLengths * 2 * profile.Scale()) {
    anchor_ = position;
    seconds_ = plans_ = 0;
  }
  seconds_ += e.elapsed;
  plans_ += plan_id > plan_id_;
  plan_id_ = std::max(plan_id_, plan_id);
  lapses_ = e.elapsed > validity_ ? lapses_ + 1 : 0;
  const double lifetime = command.valid_until - situation.time();
  validity_ = lifetime - profile.command_latency;

  complaint_.clear();
  if (lapses_ >= kManyLapses) {
    complaint_ = absl::StrFormat(
        "its commands have expired before the next arrive: it reports every %.2g s, and they last "
        "%.2g s",
        e.elapsed, validity_);
  } else if (e.disobeyed_for >= kLongestDisobedience) {
    complaint_ = absl::StrFormat(
        "the vehicle does not respond to its commands: it is held or driven otherwise, or they "
        "arrive expired, over %.1f s after their pose where command_latency is %g",
        lifetime, profile.command_latency);
  } else if (plans_ >= kManyPlans && seconds_ >= kPatience) {
    complaint_ = absl::StrFormat("it keeps replanning without progress, %d times so far; %s",
                                 plans_, why_replanned);
  }
}

}  // namespace fairway

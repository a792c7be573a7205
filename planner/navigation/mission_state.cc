#include "fairway/planner/navigation/mission_state.h"

#include <utility>

namespace fairway {

void MissionState::Enter(Phase phase, std::string message) {
  phase_ = phase;
  message_ = std::move(message);
  attempt_.is_awaited = false;
  setback_.reset();
}

void MissionState::Begin(Need need) {
  need_ = std::move(need);
  Enter(Phase::kPlanning, {});
}

void MissionState::Cancel() { Enter(Phase::kIdle, {}); }

void MissionState::Arrive() { Enter(Phase::kArrived, "arrived"); }

void MissionState::Restart(Need need) {
  if (!is_under_way()) return;
  // A mission's first plan is called so, whatever else has happened meanwhile.
  if (!needs_plan() || need_.reason != ReplanReason::kNewMission) need_ = std::move(need);
  Enter(Phase::kPlanning, message_);
}

void MissionState::Request(Need need) {
  if (!needs_plan() || need_.is_optional) Restart(std::move(need));
}

bool MissionState::IsSearchDue(double time) const {
  if (!needs_plan() || attempt_.is_awaited) return false;
  return phase_ != Phase::kBlocked || setback_ || time >= attempt_.time + retry_wait_ * 0.99;
}

uint64_t MissionState::StartSearch(double time, bool is_moving, int via_passed) {
  attempt_ = {attempt_.ticket + 1, time, is_moving, via_passed, setback_.has_value(),
              /*is_awaited=*/true};
  return attempt_.ticket;
}

bool MissionState::EndSearch(uint64_t ticket) {
  return Awaits(ticket) && std::exchange(attempt_.is_awaited, false);
}

MissionState::Need MissionState::ReasonForPlan() const {
  const bool has_waited = phase_ == Phase::kBlocked && !attempt_.was_moving;
  return has_waited && need_.reason != ReplanReason::kNewMission
             ? Need{ReplanReason::kWayOpened, "a way opened"}
             : need_;
}

void MissionState::Succeed() {
  const Need need = ReasonForPlan();
  Enter(Phase::kFollowing,
        need.reason == ReplanReason::kNewMission ? need.cause : "replanned: " + need.cause);
}

void MissionState::CarryOn() { Enter(Phase::kFollowing, message_); }

void MissionState::Fail(PlanResult result) {
  // Slowing down opens ways, so a moving vehicle keeps trying.
  const bool is_hopeful =
      phase_ != Phase::kBlocked || (attempt_.was_moving && result.outcome == Outcome::kNotFound);
  retry_wait_ = is_hopeful ? kFirstRetry : std::min(2 * retry_wait_, kLongestRetry);
  Enter(Phase::kBlocked,
        result.message.empty() ? "no plan could be made" : std::move(result.message));
}

void MissionState::Doubt(PlanResult result) { setback_ = std::move(result); }

DriveState MissionState::drive_state() const {
  switch (phase_) {
    case Phase::kIdle:
      return DriveState::kIdle;
    case Phase::kPlanning:
      return need_.is_optional ? DriveState::kDriving : DriveState::kPlanning;
    case Phase::kBlocked:
      return DriveState::kBlocked;
    case Phase::kArrived:
      return DriveState::kArrived;
    case Phase::kFollowing:
      break;
  }
  return DriveState::kDriving;
}

const std::string& MissionState::message() const {
  return drive_state() == DriveState::kPlanning ? need_.cause : message_;
}

}  // namespace fairway

// The executive's part on a shared floor: it reports to the floor, and does as that wishes.

#include "fairway/planner/navigation/executive.h"

namespace fairway {

using Phase = MissionState::Phase;

void Executive::SetFloor(std::shared_ptr<Floor> floor, const std::string& id, bool makes_way) {
  makes_way_ = makes_way;
  if (floor == (floor_ ? floor_->floor() : nullptr)) return;
  if (IsAside()) Resume();
  floor_.reset();
  if (floor != nullptr) floor_.emplace(std::move(floor), id);
  Supersede();
  state_.Restart({ReplanReason::kMapChanged, "the map changed"});
}

void Executive::ReviewTraffic(const Situation& situation, double elapsed) {
  const bool is_blind = situation.silent_sensor() != nullptr;
  Position intent{.elapsed = elapsed, .role = Role::kPlanning, .is_returning = has_been_at_goal_};
  if (!state_.is_under_way()) {
    intent.role = Role::kParked;
  } else if (state_.phase() == Phase::kBlocked || is_blind) {
    intent.role = Role::kStuck;
  } else if (is_following()) {
    intent.role = Role::kDriving;
  }
  // A corridor is all the ground that a vehicle may drive on.
  intent.may_step_aside = !is_blind && (errand_ || makes_way_ || state_.is_under_way()) &&
                          !(mission_ && mission_->has_corridor());
  const Clearance& clearance = floor_->Report(situation, path_.get(), intent);
  if (clearance.has_left_grant && path_) {
    path_->Retire(ActivePath::Use::kLeft);
    state_.Request(
        {ReplanReason::kOffPath, "the vehicle is outside the space that it was granted"});
  }
  switch (clearance.wish) {
    case Clearance::Wish::kBetterWay:
    case Clearance::Wish::kOtherWay:
      if (state_.phase() != Phase::kFollowing) break;
      state_.Request({ReplanReason::kConflict, "other vehicles are in the way",
                      /*is_optional=*/clearance.wish == Clearance::Wish::kBetterWay,
                      /*is_for_traffic=*/true});
      break;
    case Clearance::Wish::kStepAside:
      StepAside(situation.estimate);
      break;
    case Clearance::Wish::kResume:
      if (IsAside()) Resume();
      break;
    case Clearance::Wish::kNone:
      break;
  }
}

void Executive::StepAside(const Estimate& e) {
  if (!errand_) {
    has_been_at_goal_ |= !state_.is_under_way();
    errand_ = {.mission = std::move(mission_), .home = e.now.pose};
    if (errand_->mission) errand_->mission->Depart();
  }
  errand_->stage = Errand::Stage::kSeekingRefuge;
  mission_.emplace(Mission{.goal = {e.now.pose.position}}, MissionProgress{});
  Supersede();
  state_.Begin({ReplanReason::kConflict, "making way for another vehicle"});
}

void Executive::Resume() {
  if (errand_->mission) {
    mission_ = std::move(errand_->mission);
    errand_.reset();
  } else {
    errand_->stage = Errand::Stage::kGoingHome;
    mission_.emplace(Mission{.goal = {errand_->home.position, errand_->home.heading}},
                     MissionProgress{});
  }
  Supersede();
  state_.Begin({ReplanReason::kWayOpened, "it has made way"});
}

}  // namespace fairway

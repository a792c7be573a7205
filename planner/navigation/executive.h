// Carries out a mission: reviews the plan at each update, asks for new ones, and takes them up.
#pragma once

#include <memory>
#include <optional>

#include "fairway/planner/navigation/active_mission.h"
#include "fairway/planner/navigation/active_path.h"
#include "fairway/planner/navigation/mission_state.h"
#include "fairway/planner/navigation/replan.h"
#include "fairway/planner/navigation/situation.h"

namespace fairway {

class Executive {
 public:
  explicit Executive(uint64_t first_plan_id) : next_plan_id_(first_plan_id) {}

  void SetMission(std::optional<Mission> mission, MissionProgress progress);
  void OnProfileChanged();
  void OnMapChanged(const Situation& situation);
  // Checks the plan against the whole world again.
  void Recheck(const Situation& situation);
  void ShiftClock(double seconds);

  // Follows the vehicle to a new pose, and decides from that and from `changes` whether it has
  // arrived or needs another plan.
  void Review(const Situation& situation, Surroundings::Changes changes);

  // As those of Navigator.
  std::optional<PlanTask> TakePlanTask(const Situation& situation);
  void Deliver(uint64_t ticket, PlanResult result, const Situation& situation);

  const MissionState& state() const { return state_; }
  MissionProgress progress() const { return mission_ ? mission_->progress() : MissionProgress{}; }
  // Null if there is none, not even to brake along.
  ActivePath* path() { return path_.get(); }
  const ActivePath* path() const { return path_.get(); }
  // Whether the vehicle is to drive on along path().
  bool is_following() const { return path_ && path_->is_followed() && state_.is_under_way(); }
  // What the errors of tracking allow.
  double straying_limit() const { return straying_limit_; }

 private:
  bool HasGoodPlan() const { return is_following() && !path_->conflict_distance(); }
  void Supersede();
  void NoteConflict(std::optional<std::string> conflict);
  void Locate(const Estimate& estimate);
  void CheckChanges(Surroundings::Changes changes);
  void CheckNews(std::vector<Obstacle> obstacles, double slack);
  bool HasArrived(const Estimate& estimate) const;
  void CheckProgress(const Situation& situation);
  void LookForDetour(const Situation& situation);
  ReplanRequest MakeRequest(const Situation& situation, World world) const;
  bool IsWorthDoubting(const PlanResult& result, const Situation& situation) const;
  void Adopt(Trajectory trajectory, const Situation& situation);

  MissionState state_;
  std::optional<ActiveMission> mission_;
  std::unique_ptr<ActivePath> path_;
  Vec2 position_;
  std::optional<Vec2> parked_at_;  // where it last came to rest, unless it has driven since
  double straying_limit_ = kInfinity;
  int goal_misses_ = 0;
  // Scanned evidence from before this time may be doubted, and for how long that holds.
  std::optional<double> doubt_before_;
  double doubt_wait_ = 0;
  uint64_t next_plan_id_;
};

}  // namespace fairway

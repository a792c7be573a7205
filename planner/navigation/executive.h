// Carries out a mission: reviews the plan at each update, asks for new ones, and takes them up.
#pragma once

#include <memory>
#include <optional>

#include "fairway/planner/navigation/active_mission.h"
#include "fairway/planner/navigation/active_path.h"
#include "fairway/planner/navigation/floor_agent.h"
#include "fairway/planner/navigation/mission_state.h"
#include "fairway/planner/navigation/replan.h"
#include "fairway/planner/navigation/situation.h"

namespace fairway {

class Executive {
 public:
  explicit Executive(uint64_t first_plan_id) : next_plan_id_(first_plan_id) {}

  void SetMission(std::optional<Mission> mission, MissionProgress progress);
  // As that of Navigator.
  void SetFloor(std::shared_ptr<Floor> floor, const std::string& id, bool makes_way);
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
  // That of the vehicle's own mission, also while it makes way.
  MissionProgress progress() const;
  // Null unless it shares a floor.
  FloorAgent* floor() { return floor_ ? &*floor_ : nullptr; }
  const FloorAgent* floor() const { return floor_ ? &*floor_ : nullptr; }
  // Whether it is stepping aside for another vehicle, or on its way back with no mission.
  bool has_errand() const { return errand_.has_value(); }
  // Null if there is none, not even to brake along.
  ActivePath* path() { return path_.get(); }
  const ActivePath* path() const { return path_.get(); }
  // Whether the vehicle is to drive on along path().
  bool is_following() const { return path_ && path_->is_followed() && state_.is_under_way(); }
  // What the errors of tracking allow.
  double straying_limit() const { return straying_limit_; }

 private:
  // While there is one, `mission_` is the errand's, and the vehicle's own waits here.
  struct Errand {
    enum class Stage { kSeekingRefuge, kAside, kGoingHome };
    Stage stage = Stage::kSeekingRefuge;
    std::optional<ActiveMission> mission;
    Pose home;
  };

  // These are in executive_traffic.cc.
  void ReviewTraffic(const Situation& situation, double elapsed);
  void StepAside(const Estimate& estimate);
  void Resume();
  bool IsAside() const { return errand_ && errand_->stage != Errand::Stage::kGoingHome; }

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
  std::optional<FloorAgent> floor_;
  bool makes_way_ = false;
  bool has_been_at_goal_ = false;
  std::optional<Errand> errand_;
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

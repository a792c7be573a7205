// What a navigator is doing about its mission, and every way in which that changes.
//
//   kIdle ---Begin---> kPlanning <--Request-- kFollowing
//                       |     \----Succeed----->  ^
//                     Fail                        |
//                       v                         |
//                     kBlocked ------Succeed------+
//
// Begin and Restart lead to kPlanning, Cancel to kIdle and Arrive to kArrived, from anywhere.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "fairway/planner/navigation/guidance.h"

namespace fairway {

class MissionState {
 public:
  enum class Phase { kIdle, kPlanning, kFollowing, kBlocked, kArrived };

  // Why a plan is wanted.
  struct Need {
    ReplanReason reason = ReplanReason::kNewMission;
    std::string cause;
    // The plan in use is good, and gives way only to a better one.
    bool is_optional = false;
    // Other vehicles are the cause, and the floor judges what is better.
    bool is_for_traffic = false;
  };
  // The last search that was started.
  struct Attempt {
    uint64_t ticket = 0;
    double time = 0;
    bool was_moving = false;
    int via_passed = 0;
    bool doubts = false;  // it leaves out old evidence from scans
    bool is_awaited = false;
    bool has_world_changed = false;  // since it began
  };

  void Begin(Need need);
  void Cancel();
  void Arrive();
  // Forgets any search that is under way or has failed, and asks for a plan.
  void Restart(Need need);
  // Asks for a plan, unless one is needed already.
  void Request(Need need);

  // Whether a search should start at `time`. While blocked, the tries grow further apart.
  bool IsSearchDue(double time) const;
  uint64_t StartSearch(double time, bool is_moving, int via_passed);
  // Whether `ticket` was awaited. It is no longer.
  bool EndSearch(uint64_t ticket);
  // Why the plan that has just been found was made.
  Need ReasonForPlan() const;
  void Succeed();
  // The search gave nothing, but the plan in use is good.
  void CarryOn();
  void Fail(PlanResult result);
  // The search gave nothing, and the next is to doubt old evidence before the vehicle gives up.
  void Doubt(PlanResult result);
  // What Doubt() was given, until the search that doubts has ended.
  const std::optional<PlanResult>& setback() const { return setback_; }

  void NoteNewObstacle() { attempt_.has_world_changed = true; }
  // Something has gone, so a way may have opened.
  void NoteClearing() { retry_wait_ = kFirstRetry; }
  void ShiftClock(double seconds) { attempt_.time += seconds; }

  Phase phase() const { return phase_; }
  bool is_under_way() const { return phase_ != Phase::kIdle && phase_ != Phase::kArrived; }
  // Only while planning or blocked.
  const Need& need() const { return need_; }
  const Attempt& attempt() const { return attempt_; }
  bool Awaits(uint64_t ticket) const { return attempt_.is_awaited && ticket == attempt_.ticket; }
  DriveState drive_state() const;
  const std::string& message() const;

 private:
  // In seconds. The wait between tries doubles from the first to the longest.
  static constexpr double kFirstRetry = 0.05;
  static constexpr double kLongestRetry = 2;

  bool needs_plan() const { return phase_ == Phase::kPlanning || phase_ == Phase::kBlocked; }
  void Enter(Phase phase, std::string message);

  Phase phase_ = Phase::kIdle;
  Need need_;
  Attempt attempt_;
  std::optional<PlanResult> setback_;
  double retry_wait_ = kFirstRetry;
  std::string message_;
};

}  // namespace fairway

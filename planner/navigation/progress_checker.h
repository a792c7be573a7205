// Says why a vehicle that is meant to be driving gets nowhere.
#pragma once

#include <string>

#include "fairway/planner/navigation/situation.h"

namespace fairway {

class ProgressChecker {
 public:
  // For a new mission.
  void Reset() { *this = {}; }
  // After each command of a vehicle that is under way. `plan_id` is zero if it has no plan.
  void Note(const Situation& situation, const Command& command, uint64_t plan_id,
            const std::string& why_replanned);

  // For people; empty while all is well.
  const std::string& complaint() const { return complaint_; }

 private:
  // Since the vehicle was last somewhere else.
  std::optional<Vec2> anchor_;
  double seconds_ = 0;
  int plans_ = 0;
  uint64_t plan_id_ = 0;
  // Successive commands that expired before the next could act.
  int lapses_ = 0;
  double validity_ = kInfinity;
  std::string complaint_;
};

}  // namespace fairway

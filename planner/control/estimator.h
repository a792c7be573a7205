// From a vehicle's reports and the commands that it was sent, to its state and its model.
#pragma once

#include <optional>

#include "fairway/planner/control/cadence.h"
#include "fairway/planner/control/command_history.h"
#include "fairway/planner/control/estimate.h"
#include "fairway/planner/control/jump_record.h"
#include "fairway/planner/control/motion_filter.h"
#include "fairway/planner/control/obedience.h"

namespace fairway {

// Disobedience shows only after a moment, so what is learnt is on probation for a second or two. If
// the vehicle then turns out not to have obeyed, it is dropped.
class Estimator {
 public:
  // `profile` must outlive the estimator.
  explicit Estimator(const VehicleProfile& profile);

  // The profile has been changed in place. What was learnt is kept if it still holds.
  void OnProfileChanged();
  // Starts from what learnt() gave in an earlier run.
  void Restore(const VehicleModel& learnt) { Reset(learnt); }
  // The vehicle's clock has started again.
  void RestartClock();

  // Times must not fall.
  const Estimate& Update(double time, const Report& report);
  // Notes the answer to the last report.
  void Record(const Command& command);

  const Estimate& estimate() const { return estimate_; }
  // Whether there has been a report since the clock started.
  bool has_begun() const { return cadence_.has_begun(); }
  // The model, without what is still on probation. None before the first report.
  std::optional<VehicleModel> learnt() const;

 private:
  void Reset(const std::optional<VehicleModel>& learnt);
  // Runs the filter up to `report`. Returns whether the vehicle has obeyed meanwhile.
  bool Filter(const Report& report, double from, double to);
  void Distrust();
  void Vet(bool has_obeyed, double elapsed);
  void LookAhead();

  const VehicleProfile& profile_;
  uint64_t signature_;
  bool has_model_ = false;
  bool is_tracking_ = false;
  double time_ = 0;
  Report report_;
  Cadence cadence_;
  CommandHistory commands_;
  MotionFilter filter_;
  JumpRecord jumps_;
  double seen_yaw_rate_ = 0;  // from the estimated headings, whatever the model expects

  SpeedEnvelope envelope_;
  DeadBand speed_band_{0, 0, 0};
  DeadBand yaw_band_{0, 0, 0};
  MotionFilter::Knowledge trusted_;
  MotionFilter::Knowledge on_probation_;
  double probation_ = 0;   // seconds served
  double suspension_ = 0;  // seconds until it learns again

  Estimate estimate_;
};

}  // namespace fairway

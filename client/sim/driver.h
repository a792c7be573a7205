// One simulated vehicle with its stream to a server, a step at a time.
#pragma once

#include <chrono>

#include "fairway/client/drive_session.h"
#include "fairway/client/sim/judge.h"
#include "fairway/client/sim/run.h"
#include "fairway/client/sim/sensor.h"

namespace fairway::sim {

// In s: how long a vehicle may stand still, or the server stay away, before a run is given up.
inline constexpr double kPatience = 30;
// In s: how long a vehicle rests between two missions.
inline constexpr double kDwell = 1;
// With no max_time, a run may take this many seconds plus this many times its longest plan.
inline constexpr double kSpareTime = 60;
inline constexpr double kPlanDurations = 3;

// The way back to `start` from the end of `mission`. A lap is simply driven again.
v1::Mission ReturnMission(const v1::Pose& start, v1::Mission mission);

// Holds a run to the wall clock.
class Pacer {
 public:
  // Waits until `seconds` after the last step was due.
  void Step(double seconds);

 private:
  std::chrono::steady_clock::time_point due_ = std::chrono::steady_clock::now();
};

class Driver {
 public:
  // `scenario` must be complete, and the judge follows any change of its mission. All but `options`
  // must outlive the driver.
  Driver(const client::Client& client, const Scenario& scenario, const World& world,
         RunOptions options);

  // Sends an update and takes its answer, if one comes in time. An error is a refusal by the
  // server, or its absence for too long.
  absl::Status Exchange(Mates mates = {});
  // Moves on by `seconds`, at most the judge's longest step, and is judged.
  void Advance(double seconds);
  // False if the server is away.
  absl::StatusOr<bool> Order(const v1::Mission& mission);
  // Only the first ending counts.
  void End(formats::Ending ending, const std::string& message = "");
  Run Finish() &&;

  const VehicleState& state() const { return vehicle_.state(); }
  Judge& judge() { return judge_; }
  formats::RunSummary& summary() { return run_.summary; }
  bool ended() const { return run_.summary.ending() != formats::ENDING_UNSPECIFIED; }

  // By the last answer.
  v1::DriveState drive_state() const { return drive_state_; }
  std::string LastWord() const;
  bool AtRest() const;
  bool HasArrived() const { return drive_state_ == v1::DRIVE_STATE_ARRIVED && AtRest(); }
  // Whether the server needs time of its own, which the vehicle should then feel.
  bool AwaitsServer() const { return !answered_ || drive_state_ == v1::DRIVE_STATE_PLANNING; }
  // In s. Waiting for the server does not count.
  double time_at_rest() const { return state().time - moved_at_; }
  double longest_plan() const { return longest_plan_; }

 private:
  using Clock = std::chrono::steady_clock;

  void Take(const v1::DriveResponse& response);
  void KeepPerception();

  const client::Client& client_;
  const Scenario& scenario_;
  const RunOptions options_;
  Run run_;
  client::DriveSession session_;
  Vehicle vehicle_;
  Sensor sensor_;
  Judge judge_;

  bool answered_ = false;
  v1::DriveState drive_state_ = v1::DRIVE_STATE_PLANNING;
  std::string message_;
  uint64_t plan_id_ = 0;
  Clock::time_point answered_at_ = Clock::now();

  double longest_plan_ = 0;
  double moved_at_ = 0;
  double perception_due_ = 0;
  std::vector<double> round_trips_;
};

// Equal parts of `left` seconds, none longer than `longest`, so that the last is no sliver.
inline double NextPart(double left, double longest) {
  return left / std::max(1.0, std::ceil(left / longest - 1e-6));
}

}  // namespace fairway::sim

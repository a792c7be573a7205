#include "fairway/client/sim/run.h"

#include <chrono>
#include <thread>

#include "absl/strings/str_cat.h"
#include "fairway/client/drive_session.h"
#include "fairway/client/formats/messages.h"
#include "fairway/client/sim/judge.h"
#include "fairway/client/sim/sensor.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::sim {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

// In s: how long a vehicle may stand still, or the server stay away, before the run is given up.
constexpr double kPatience = 30;
// With no max_time, a run may take this many seconds plus this many times its longest plan.
constexpr double kSpareTime = 60;
constexpr double kPlanDurations = 3;
// In m/s and rad/s; slower is at rest.
constexpr double kRest = 0.01;
// In s: how long a looping vehicle rests at each end.
constexpr double kLoopPause = 1;
// In s, between two questions about what the server has made of the scans.
constexpr double kPerceptionInterval = 0.5;
// Outside real time an answer is awaited this long; the session notices a dead server sooner.
constexpr absl::Duration kLongestWait = absl::Seconds(5);

// The way back from the end of the request's mission. A lap is simply driven again.
v1::Mission ReturnMission(const v1::PlanRequest& request) {
  v1::Mission mission = request.mission();
  if (plane::Length(plane::At(mission.goal()) - plane::At(request.start())) <=
      mission.goal_tolerance()) {
    return mission;
  }
  mission.clear_goal();
  mission.clear_approach_distance();  // the way back ends in any heading
  plane::Put(plane::At(request.start()), mission.mutable_goal());
  std::reverse(mission.mutable_via()->begin(), mission.mutable_via()->end());
  if (!mission.has_corridor()) return mission;
  auto& waypoints = *mission.mutable_corridor()->mutable_waypoints();
  const plane::Points places = plane::AllAt(waypoints);
  std::reverse(waypoints.begin(), waypoints.end() - 1);  // each leg keeps its width and speed
  for (size_t i = 0; i < places.size(); ++i)
    plane::Put(places[places.size() - 1 - i], &waypoints[i]);
  return mission;
}

class Driver {
 public:
  Driver(const client::Client& client, const Scenario& scenario, const World& world,
         const RunOptions& options)
      : client_(client),
        scenario_(scenario),
        options_(options),
        step_(scenario.simulation.step()),
        session_(client, options.vehicle_id),
        vehicle_(scenario, scenario.simulation.seed() + options.seed_offset),
        sensor_(scenario.simulation, world, scenario.simulation.seed() + options.seed_offset),
        judge_(scenario, world, run_.summary) {}

  absl::StatusOr<Run> Drive() {
    judge_.CheckMove(state(), state());
    Clock::time_point due = Clock::now();
    while (run_.summary.ending() == formats::ENDING_UNSPECIFIED) {
      ASSIGN_OR_RETURN(const bool answered, Exchange());
      if (answered && state().time >= perception_due_) KeepPerception();
      if (options_.loop) {
        RETURN_IF_ERROR(TurnRoundAtTheEnd());
      } else {
        CheckForEnd();
      }
      if (options_.stop != nullptr && *options_.stop) End(formats::ENDING_INTERRUPTED, "");
      Move();
      const bool paced =
          options_.real_time || !answered || drive_state_ == v1::DRIVE_STATE_PLANNING;
      due = std::max(Clock::now(),
                     due + std::chrono::duration_cast<Clock::duration>(Seconds(paced ? step_ : 0)));
      if (paced) std::this_thread::sleep_until(due);
    }
    Summarize();
    return std::move(run_);
  }

 private:
  const VehicleState& state() const { return vehicle_.state(); }

  // Whether the server answered.
  absl::StatusOr<bool> Exchange() {
    formats::RunSummary& summary = run_.summary;
    const v1::DriveRequest request = sensor_.Observe(state());
    const Clock::time_point sent = Clock::now();
    absl::StatusOr<v1::DriveResponse> response =
        session_.Update(request, options_.real_time ? absl::Seconds(step_) : kLongestWait);
    if (options_.on_update)
      options_.on_update(state(), request, response.ok() ? &*response : nullptr);
    if (!options_.loop) run_.track.push_back(state());
    summary.set_updates(summary.updates() + 1);
    if (!response.ok()) {
      summary.set_unanswered(summary.unanswered() + 1);
      moved_at_ += step_;  // waiting for the server is not being stuck
      if (absl::IsUnavailable(response.status()) &&
          Clock::now() - answered_at_ < Seconds(kPatience))
        return false;
      return response.status();
    }

    answered_at_ = Clock::now();
    if (!options_.loop) round_trips_.push_back(Seconds(answered_at_ - sent).count());
    if (response->has_command()) vehicle_.Receive(response->command());
    drive_state_ = response->state();
    message_ = response->message();
    summary.set_max_cross_track_error(
        std::max(summary.max_cross_track_error(), std::abs(response->cross_track_error())));
    if (response->plan_id() != 0 && response->plan_id() != plan_id_) {
      plan_id_ = response->plan_id();
      summary.set_plans(summary.plans() + 1);
      longest_plan_ = std::max(longest_plan_, session_.trajectory().duration());
      if (!options_.loop) run_.plans.push_back({state(), session_.trajectory()});
    }
    return true;
  }

  void KeepPerception() {
    if (!options_.keeps_perception || scenario_.simulation.lidars().empty()) return;
    perception_due_ = state().time + kPerceptionInterval;
    absl::StatusOr<v1::GetVehicleResponse> known = client_.GetVehicle(options_.vehicle_id);
    if (!known.ok()) return;  // the next update finds out why
    run_.perception.clear_standing();
    run_.perception.clear_hits();
    run_.perception.MergeFrom(known->perception());
  }

  void Move() {
    for (double left = step_; left > 0 && run_.summary.ending() == formats::ENDING_UNSPECIFIED;) {
      const VehicleState before = state();
      // Equal parts, so that the last is no sliver.
      const double seconds =
          left / std::max(1.0, std::ceil(left / judge_.LongestStep(before) - 1e-6));
      vehicle_.Advance(seconds);
      judge_.CheckMove(before, state());
      left -= seconds;
    }
    if (!AtRest()) moved_at_ = state().time;
  }

  bool AtRest() const {
    return std::abs(state().speed) < kRest && std::abs(state().yaw_rate) < kRest;
  }

  void CheckForEnd() {
    const formats::Simulation& simulation = scenario_.simulation;
    const double max_time = simulation.has_max_time() ? simulation.max_time()
                                                      : kSpareTime + kPlanDurations * longest_plan_;
    const auto last_word = [&] {
      return absl::StrCat(formats::EnumWords(*v1::DriveState_descriptor(), drive_state_),
                          message_.empty() ? "" : ": ", message_);
    };
    if (drive_state_ == v1::DRIVE_STATE_ARRIVED && AtRest()) {
      End(judge_.MeasureArrival(state()) ? formats::ENDING_ARRIVED : formats::ENDING_OFF_GOAL, "");
    } else if (state().time >= max_time) {
      End(formats::ENDING_OUT_OF_TIME, last_word());
    } else if (!simulation.has_max_time() && state().time - moved_at_ >= kPatience) {
      End(formats::ENDING_STUCK, last_word());
    }
  }

  absl::Status TurnRoundAtTheEnd() {
    if (scenario_.simulation.has_max_time() && state().time >= scenario_.simulation.max_time()) {
      End(formats::ENDING_INTERRUPTED, "");
    }
    if (drive_state_ != v1::DRIVE_STATE_ARRIVED || state().time - moved_at_ < kLoopPause)
      return absl::OkStatus();
    moved_at_ = state().time;
    const absl::Status status =
        client_.SetMission(options_.vehicle_id, returning_ ? scenario_.request.mission()
                                                           : ReturnMission(scenario_.request));
    if (status.ok()) returning_ = !returning_;
    return absl::IsUnavailable(status) ? absl::OkStatus() : status;
  }

  void End(formats::Ending ending, const std::string& message) {
    if (run_.summary.ending() != formats::ENDING_UNSPECIFIED) return;
    run_.summary.set_ending(ending);
    run_.summary.set_message(message);
  }

  void Summarize() {
    formats::RunSummary& summary = run_.summary;
    judge_.MeasureArrival(state());
    run_.track.push_back(state());
    run_.seen = sensor_.seen();
    KeepPerception();
    summary.set_vehicle_id(options_.vehicle_id);
    summary.set_obstacles_seen(std::count(run_.seen.begin(), run_.seen.end(), true));
    summary.set_reconnections(session_.reconnections());
    if (round_trips_.empty()) return;
    std::ranges::sort(round_trips_);
    summary.set_round_trip_median(round_trips_[round_trips_.size() / 2]);
    summary.set_round_trip_p99(round_trips_[round_trips_.size() * 99 / 100]);
  }

  const client::Client& client_;
  const Scenario& scenario_;
  const RunOptions& options_;
  const double step_;
  Run run_;
  client::DriveSession session_;
  Vehicle vehicle_;
  Sensor sensor_;
  Judge judge_;

  // From the last answer.
  v1::DriveState drive_state_ = v1::DRIVE_STATE_PLANNING;
  std::string message_;
  uint64_t plan_id_ = 0;
  Clock::time_point answered_at_ = Clock::now();

  double longest_plan_ = 0;
  double moved_at_ = 0;
  double perception_due_ = 0;
  bool returning_ = false;
  std::vector<double> round_trips_;
};

}  // namespace

absl::StatusOr<Run> Drive(const client::Client& client, const Scenario& scenario,
                          const World& world, const RunOptions& options) {
  return Driver(client, scenario, world, options).Drive();
}

}  // namespace fairway::sim

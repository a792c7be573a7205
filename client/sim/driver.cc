#include "fairway/client/sim/driver.h"

#include <thread>

#include "absl/strings/str_cat.h"
#include "fairway/client/formats/messages.h"

namespace fairway::sim {
namespace {

using Seconds = std::chrono::duration<double>;

// In m/s and rad/s; slower is at rest.
constexpr double kRest = 0.01;
// In s, between two questions about what the server has made of the scans.
constexpr double kPerceptionInterval = 0.5;
// Outside real time an answer is awaited this long; the session notices a dead server sooner.
constexpr absl::Duration kLongestWait = absl::Seconds(5);

}  // namespace

v1::Mission ReturnMission(const v1::Pose& start, v1::Mission mission) {
  if (plane::Length(plane::At(mission.goal()) - plane::At(start)) <= mission.goal_tolerance())
    return mission;
  mission.clear_goal();
  mission.clear_approach_distance();  // the way back ends in any heading
  plane::Put(plane::At(start), mission.mutable_goal());
  std::reverse(mission.mutable_via()->begin(), mission.mutable_via()->end());
  if (!mission.has_corridor()) return mission;
  auto& waypoints = *mission.mutable_corridor()->mutable_waypoints();
  const plane::Points places = plane::AllAt(waypoints);
  std::reverse(waypoints.begin(), waypoints.end() - 1);  // each leg keeps its width and speed
  for (size_t i = 0; i < places.size(); ++i)
    plane::Put(places[places.size() - 1 - i], &waypoints[i]);
  return mission;
}

void Pacer::Step(double seconds) {
  using Clock = std::chrono::steady_clock;
  due_ =
      std::max(Clock::now(), due_ + std::chrono::duration_cast<Clock::duration>(Seconds(seconds)));
  if (seconds > 0) std::this_thread::sleep_until(due_);
}

Driver::Driver(const client::Client& client, const Scenario& scenario, const World& world,
               RunOptions options)
    : client_(client),
      scenario_(scenario),
      options_(std::move(options)),
      session_(client, options_.vehicle_id),
      vehicle_(scenario, scenario.simulation.seed() + options_.seed_offset),
      sensor_(scenario.simulation, world, scenario.simulation.seed() + options_.seed_offset),
      judge_(scenario, world, run_.summary) {
  run_.summary.set_vehicle_id(options_.vehicle_id);
  judge_.CheckMove(state(), state());
}

absl::Status Driver::Exchange(Mates mates) {
  const double step = scenario_.simulation.step();
  const v1::DriveRequest request = sensor_.Observe(state(), mates);
  const Clock::time_point sent = Clock::now();
  const absl::StatusOr<v1::DriveResponse> response =
      session_.Update(request, options_.real_time ? absl::Seconds(step) : kLongestWait);
  answered_ = response.ok();
  if (options_.on_update) options_.on_update(state(), request, answered_ ? &*response : nullptr);
  const bool waits = answered_ && !response->waiting_for().empty() && AtRest();
  if (waits) summary().set_waited(std::round((summary().waited() + step) * 1e6) / 1e6);
  if (!options_.loop) {
    run_.track.push_back(state());
    run_.waiting.push_back(waits);
  }
  summary().set_updates(summary().updates() + 1);
  if (!answered_) {
    summary().set_unanswered(summary().unanswered() + 1);
    moved_at_ += step;
    const bool may_return =
        absl::IsUnavailable(response.status()) && Clock::now() - answered_at_ < Seconds(kPatience);
    return may_return ? absl::OkStatus() : response.status();
  }
  answered_at_ = Clock::now();
  if (!options_.loop) round_trips_.push_back(Seconds(answered_at_ - sent).count());
  Take(*response);
  if (state().time >= perception_due_) KeepPerception();
  return absl::OkStatus();
}

void Driver::Take(const v1::DriveResponse& response) {
  if (response.has_command()) vehicle_.Receive(response.command());
  drive_state_ = response.state();
  message_ = response.message();
  summary().set_max_cross_track_error(
      std::max(summary().max_cross_track_error(), std::abs(response.cross_track_error())));
  if (response.plan_id() == 0 || response.plan_id() == plan_id_) return;
  plan_id_ = response.plan_id();
  summary().set_plans(summary().plans() + 1);
  longest_plan_ = std::max(longest_plan_, session_.trajectory().duration());
  if (!options_.loop) run_.plans.push_back({state(), session_.trajectory()});
}

void Driver::KeepPerception() {
  if (!options_.keeps_perception || scenario_.simulation.lidars().empty()) return;
  perception_due_ = state().time + kPerceptionInterval;
  absl::StatusOr<v1::GetVehicleResponse> known = client_.GetVehicle(options_.vehicle_id);
  if (!known.ok()) return;  // the next update finds out why
  run_.perception.clear_standing();
  run_.perception.clear_hits();
  run_.perception.MergeFrom(known->perception());
}

void Driver::Advance(double seconds) {
  const VehicleState before = state();
  vehicle_.Advance(seconds);
  judge_.CheckMove(before, state());
  if (!AtRest()) moved_at_ = state().time;
}

absl::StatusOr<bool> Driver::Order(const v1::Mission& mission) {
  absl::Status status = client_.SetMission(options_.vehicle_id, mission);
  if (client::IsTransient(status)) return false;
  if (!status.ok()) return status;
  drive_state_ = v1::DRIVE_STATE_PLANNING;
  moved_at_ = state().time;
  return true;
}

bool Driver::AtRest() const {
  return std::abs(state().speed) < kRest && std::abs(state().yaw_rate) < kRest;
}

std::string Driver::LastWord() const {
  return absl::StrCat(formats::EnumWords(*v1::DriveState_descriptor(), drive_state_),
                      message_.empty() ? "" : ": ", message_);
}

void Driver::End(formats::Ending ending, const std::string& message) {
  if (ended()) return;
  summary().set_ending(ending);
  summary().set_message(message);
}

Run Driver::Finish() && {
  judge_.MeasureArrival(state());
  run_.track.push_back(state());
  run_.waiting.push_back(false);
  run_.seen = sensor_.seen();
  KeepPerception();
  summary().set_obstacles_seen(std::count(run_.seen.begin(), run_.seen.end(), true));
  summary().set_reconnections(session_.reconnections());
  if (!round_trips_.empty()) {
    std::ranges::sort(round_trips_);
    summary().set_round_trip_median(round_trips_[round_trips_.size() / 2]);
    summary().set_round_trip_p99(round_trips_[round_trips_.size() * 99 / 100]);
  }
  return std::move(run_);
}

}  // namespace fairway::sim

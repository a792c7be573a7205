#include "fairway/client/ros2/uploader.h"

#include "absl/strings/str_cat.h"
#include "fairway/client/command/outcome.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::ros2 {
namespace {

constexpr std::chrono::milliseconds kRetryPause(250);

}  // namespace

Uploader::Uploader(client::Client client, v1::Vehicle vehicle, bool awaits_map, bool keeps_mission)
    : client_(std::move(client)),
      vehicle_(std::move(vehicle)),
      keeps_mission_(keeps_mission),
      stage_(awaits_map ? Stage::kAwaitsMap : Stage::kEnrolling),
      thread_([this](const std::stop_token& stop) { Run(stop); }) {}

void Uploader::PutGrid(v1::OccupancyGrid grid) {
  std::string bytes = grid.SerializeAsString();
  if (bytes == last_grid_) return;
  last_grid_ = std::move(bytes);
  const std::lock_guard lock(mutex_);
  map_.emplace().set_id(vehicle_.map_id());
  *map_->mutable_grid() = std::move(grid);
  changed_.notify_one();
}

void Uploader::SetMission(v1::Mission mission) {
  const std::lock_guard lock(mutex_);
  mission_ = std::move(mission);
  changed_.notify_one();
}

Uploader::Stage Uploader::stage() const {
  const std::lock_guard lock(mutex_);
  return stage_;
}

absl::Status Uploader::failure() const {
  const std::lock_guard lock(mutex_);
  return failure_;
}

absl::Status Uploader::Enrol() const {
  RETURN_IF_ERROR(client_.PutVehicle(vehicle_));
  return keeps_mission_ ? absl::OkStatus() : client_.CancelMission(vehicle_.id());
}

void Uploader::Run(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  const auto unlocked = [&](const auto& call) {
    lock.unlock();
    absl::Status status = call();
    lock.lock();
    return status;
  };
  // Unless a newer one has come meanwhile, what did not get through is sent again.
  const auto send = [&](auto& waiting, const char* name, const auto& call) {
    auto message = *std::exchange(waiting, std::nullopt);
    absl::Status status = unlocked([&] { return call(message); });
    if (client::IsTransient(status) && !waiting) waiting = std::move(message);
    if (!status.ok() && !client::IsTransient(status))
      command::Warn(absl::StrCat("the server refuses the ", name, ": ", status.message()));
    return status;
  };
  const auto has_work = [&] {
    return map_ || stage_ == Stage::kEnrolling || (mission_ && stage_ == Stage::kReady);
  };
  while (failure_.ok() && changed_.wait(lock, stop, has_work) && !stop.stop_requested()) {
    absl::Status status;
    if (stage_ == Stage::kEnrolling) {
      status = unlocked([&] { return Enrol(); });
      if (status.ok()) stage_ = Stage::kReady;
      if (!client::IsTransient(status)) failure_ = status;
    } else if (map_) {
      status = send(map_, "map", [&](const v1::Map& map) { return client_.PutMap(map); });
      if (status.ok() && stage_ == Stage::kAwaitsMap) stage_ = Stage::kEnrolling;
    } else {
      status = send(mission_, "goal", [&](const v1::Mission& mission) {
        return client_.SetMission(vehicle_.id(), mission);
      });
    }
    if (client::IsTransient(status))
      changed_.wait_for(lock, stop, kRetryPause, [] { return false; });
  }
}

}  // namespace fairway::ros2

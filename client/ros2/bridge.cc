#include "fairway/client/ros2/bridge.h"

#include <chrono>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "fairway/client/command/outcome.h"
#include "fairway/client/drive_session.h"
#include "fairway/client/formats/messages.h"
#include "fairway/client/ros2/conversions.h"
#include "fairway/client/ros2/inputs.h"
#include "fairway/client/ros2/uploader.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::ros2 {
namespace {

using Steady = std::chrono::steady_clock;

// Zero is sent for so long after a mission, and then nothing, so that a joystick can take over.
constexpr std::chrono::seconds kStopping(1);
// What it is doing is said once it has held for so long, since discovery takes a moment.
constexpr std::chrono::milliseconds kSettling(300);
// The share of a cycle for which it waits for the server.
constexpr double kWaitingShare = 0.8;

// On /cmd_vel, as a Twist or a TwistStamped.
class CommandWriter {
 public:
  CommandWriter(const Settings& settings, Participant& participant) : settings_(settings) {
    if (settings.stamps_commands) {
      stamped_ = participant.Publish<TwistStamped>(settings.cmd_vel_topic);
    } else {
      plain_ = participant.Publish<Twist>(settings.cmd_vel_topic);
    }
  }

  void Write(const v1::Command& command, double time) const {
    const Twist twist{{command.speed(), 0, 0}, {0, 0, command.yaw_rate()}};
    settings_.stamps_commands ? stamped_.Write({MakeHeader(time, settings_.base_frame), twist})
                              : plain_.Write(twist);
  }
  void Flush() const { settings_.stamps_commands ? stamped_.Flush() : plain_.Flush(); }

  absl::Status CheckIsHeard() const {
    if (settings_.stamps_commands ? stamped_.HasReaders() : plain_.HasReaders())
      return absl::OkStatus();
    return absl::UnavailableError(
        absl::StrCat("waiting for a subscriber to ", settings_.cmd_vel_topic,
                     settings_.stamps_commands ? " as TwistStamped; for Twist, leave out --stamped"
                                               : " as Twist; for TwistStamped, give --stamped"));
  }

 private:
  const Settings& settings_;
  Writer<Twist> plain_;
  Writer<TwistStamped> stamped_;
};

class Bridge {
 public:
  Bridge(const Settings& settings, const client::Client& client, const v1::Vehicle& vehicle,
         bool keeps_mission)
      : settings_(settings),
        client_(client),
        vehicle_id_(vehicle.id()),
        participant_(settings.domain),
        inputs_(settings, participant_),
        commands_(settings, participant_),
        plans_(participant_.Publish<Path>(settings.plan_topic)),
        uploader_(client, vehicle, !settings.map_topic.empty(), keeps_mission),
        session_(client, vehicle_id_) {}

  absl::Status Run(const std::atomic<bool>& stop) {
    RETURN_IF_ERROR(participant_.status());
    const auto period = std::chrono::duration_cast<Steady::duration>(
        std::chrono::duration<double>(settings_.period));
    absl::Status status;
    for (Steady::time_point due = Steady::now(); status.ok() && !stop;
         std::this_thread::sleep_until(due)) {
      due = std::max(due + period, Steady::now());
      status = Cycle();
    }
    commands_.Write({}, inputs_.now());
    commands_.Flush();
    return status;
  }

 private:
  absl::Status Cycle() {
    RETURN_IF_ERROR(uploader_.failure());
    // Time must not run backwards within a stream.
    if (inputs_.Poll()) session_ = client::DriveSession(client_, vehicle_id_);
    PassOnMapAndGoal();

    absl::StatusOr<std::optional<v1::DriveRequest>> update = NextUpdate();
    if (update.ok() && *update) RETURN_IF_ERROR(Exchange(std::move(**update)));
    const v1::Command command = update.ok() ? session_.CommandAt(inputs_.now()) : v1::Command();
    const bool has_mission = session_.state() != v1::DRIVE_STATE_UNSPECIFIED &&
                             session_.state() != v1::DRIVE_STATE_IDLE &&
                             session_.state() != v1::DRIVE_STATE_ARRIVED;
    if (has_mission || command.speed() != 0 || command.yaw_rate() != 0)
      silent_from_ = Steady::now() + kStopping;
    if (Steady::now() < silent_from_) commands_.Write(command, inputs_.now());
    Say(update.ok() ? doing_ : std::string(update.status().message()));
    return absl::OkStatus();
  }

  void PassOnMapAndGoal() {
    auto grid = inputs_.TakeMap();
    if (!grid.ok()) command::Warn(std::string(grid.status().message()));
    if (grid.ok() && *grid) {
      has_map_ = true;
      uploader_.PutGrid(**std::move(grid));
    }
    const auto goal = inputs_.TakeGoal();
    if (!goal.ok()) command::Warn(std::string(goal.status().message()));
    if (!goal.ok() || !*goal) return;
    command::Note(absl::StrFormat("a goal at (%.2f, %.2f)", (*goal)->x(), (*goal)->y()));
    v1::Mission mission = settings_.mission;
    *mission.mutable_goal() = **goal;
    uploader_.SetMission(std::move(mission));
  }

  absl::StatusOr<std::optional<v1::DriveRequest>> NextUpdate() {
    if (uploader_.stage() == Uploader::Stage::kAwaitsMap && !has_map_)
      return absl::UnavailableError("waiting for " + inputs_.AwaitedMap());
    if (uploader_.stage() != Uploader::Stage::kReady)
      return absl::UnavailableError("waiting for the server at " + client_.options().server +
                                    " to take the map and the vehicle");
    RETURN_IF_ERROR(commands_.CheckIsHeard());
    return inputs_.NextUpdate();
  }

  // An error is final.
  absl::Status Exchange(v1::DriveRequest update) {
    const absl::StatusOr<v1::DriveResponse> response =
        session_.Update(std::move(update), absl::Seconds(kWaitingShare * settings_.period));
    if (absl::IsUnavailable(response.status())) {
      doing_ = "waiting for the server at " + client_.options().server;
    } else if (absl::IsInvalidArgument(response.status()) ||
               absl::IsResourceExhausted(response.status())) {
      // Such as a driver's bad scan. The last command expires, unless the next update is better.
      const std::string refusal =
          absl::StrCat("the server refuses an update: ", response.status().message());
      if (refusal != std::exchange(last_refusal_, refusal)) command::Warn(refusal);
    } else {
      RETURN_IF_ERROR(response.status());
      doing_ = formats::EnumWords(*v1::DriveState_descriptor(), response->state());
      if (response->state() == v1::DRIVE_STATE_IDLE)
        doing_ += ": waiting for a goal on " + settings_.goal_topic;
      if (response->state() == v1::DRIVE_STATE_BLOCKED) doing_ += ": " + response->message();
      if (response->plan_id() != std::exchange(plan_id_, response->plan_id())) WritePlan();
    }
    return absl::OkStatus();
  }

  void WritePlan() const {
    const Header header = MakeHeader(inputs_.now(), settings_.map_frame);
    std::vector<PoseStamped> poses = ToPoses(session_.trajectory(), header);
    const auto count = static_cast<uint32_t>(poses.size());
    plans_.Write({header, {count, count, poses.data(), /*_release=*/false}});
  }

  void Say(const std::string& text) {
    if (text != std::exchange(latest_, text)) latest_since_ = Steady::now();
    if (text == said_ || Steady::now() - latest_since_ < kSettling) return;
    said_ = text;
    command::Note(text);
  }

  const Settings& settings_;
  const client::Client& client_;
  const std::string vehicle_id_;
  Participant participant_;
  Inputs inputs_;
  const CommandWriter commands_;
  const Writer<Path> plans_;
  Uploader uploader_;
  client::DriveSession session_;

  bool has_map_ = false;
  uint64_t plan_id_ = 0;
  Steady::time_point silent_from_;
  std::string doing_;  // by the server's last answer
  std::string last_refusal_;
  std::string latest_;
  Steady::time_point latest_since_;
  std::string said_;
};

}  // namespace

absl::Status RunBridge(const Settings& settings, const client::Client& client,
                       const v1::Vehicle& vehicle, bool keeps_mission,
                       const std::atomic<bool>& stop) {
  return Bridge(settings, client, vehicle, keeps_mission).Run(stop);
}

}  // namespace fairway::ros2

#include "fairway/client/ros2/inputs.h"

#include <chrono>

#include "absl/strings/str_cat.h"
#include "fairway/client/formats/text.h"
#include "fairway/client/ros2/conversions.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::ros2 {
namespace {

using formats::Quoted;

constexpr int kTransformDepth = 200;
// Scans that wait for a pose of their time.
constexpr size_t kMostWaitingScans = 4;
// In seconds. AMCL stamps its transform up to a second ahead; much more is another clock.
constexpr double kFurthestAhead = 5;
// In real seconds. A simulator's clock that stands still for longer is paused, or gone.
constexpr double kLongestPause = 1;

template <typename SystemClock>
double SecondsOn() {
  return std::chrono::duration<double>(SystemClock::now().time_since_epoch()).count();
}

absl::Status Waiting(absl::string_view what) {
  return absl::UnavailableError(absl::StrCat("waiting for ", what));
}

}  // namespace

Inputs::Inputs(const Settings& settings, Participant& participant)
    : settings_(settings),
      tf_(participant.Subscribe<TfMessage>(settings.tf_topic, Delivery::kReliable,
                                           kTransformDepth)),
      tf_static_(participant.Subscribe<TfMessage>(settings.tf_static_topic, Delivery::kLatched,
                                                  kTransformDepth)),
      odom_(participant.Subscribe<Odometry>(settings.odom_topic, Delivery::kBestEffort, 1)),
      goal_(participant.Subscribe<PoseStamped>(settings.goal_topic, Delivery::kReliable, 1)) {
  if (settings.uses_clock_topic)
    clock_ = participant.Subscribe<Clock>("/clock", Delivery::kBestEffort, 1);
  if (!settings.map_topic.empty())
    map_ = participant.Subscribe<OccupancyGrid>(settings.map_topic, Delivery::kLatched, 1);
  for (const std::string& topic : settings.scan_topics)
    scanners_.push_back(
        {participant.Subscribe<LaserScan>(topic, Delivery::kBestEffort, kMostWaitingScans)});
}

bool Inputs::Poll() {
  const double before = now_;
  if (!settings_.uses_clock_topic) now_ = SecondsOn<std::chrono::system_clock>();
  clock_.Take([&](const Clock& message) { now_ = Seconds(message.clock); });
  if (now_ != before) ticked_at_ = SecondsOn<std::chrono::steady_clock>();
  const bool has_gone_back = now_ < before;
  if (has_gone_back) {
    tree_.ForgetHistory();
    speeds_.reset();
    last_update_.reset();
    for (Scanner& scanner : scanners_) scanner = {scanner.reader};
  }

  for (const bool is_static : {true, false}) {
    (is_static ? tf_static_ : tf_).Take([&](const TfMessage& message) {
      for (const auto& link :
           absl::MakeSpan(message.transforms._buffer, message.transforms._length)) {
        const std::string parent = FrameName(link.header.frame_id);
        const std::string child = FrameName(link.child_frame_id);
        is_static
            ? tree_.AddStatic(parent, child, ToTransform(link.transform))
            : tree_.Add(parent, child, Seconds(link.header.stamp), ToTransform(link.transform));
      }
    });
  }
  odom_.Take([&](const Odometry& message) {
    speeds_ = {Seconds(message.header.stamp), message.twist.linear.x, message.twist.angular.z};
  });
  for (Scanner& scanner : scanners_) {
    scanner.reader.Take([&](const LaserScan& message) {
      scanner.frame = FrameName(message.header.frame_id);
      scanner.latest = scanner.waiting.emplace_back(ToScan(message)).time();
      // The oldest is the first that a pose will reach, so the one before the newest makes room.
      if (scanner.waiting.size() > kMostWaitingScans)
        scanner.waiting.erase(scanner.waiting.end() - 2);
    });
  }
  return has_gone_back;
}

absl::Status Inputs::CheckAge(const std::string& what, double time, double timeout) const {
  if (time >= now_ - timeout && time <= now_ + kFurthestAhead) return absl::OkStatus();
  constexpr double kAnotherEpoch = 1e8;  // s
  const bool is_other_clock = std::abs(now_ - time) > kAnotherEpoch;
  return Waiting(absl::StrCat(what, ": ",
                              is_other_clock ? "it is stamped by another clock; see --use-sim-time"
                              : time > now_
                                  ? "it is stamped in the future; do the computers' clocks agree?"
                                  : absl::StrCat("the last is over ", timeout, " s old")));
}

absl::Status Inputs::CheckClock() const {
  if (!settings_.uses_clock_topic) return absl::OkStatus();
  if (!ticked_at_) return Waiting(clock_.Awaited());
  if (SecondsOn<std::chrono::steady_clock>() - *ticked_at_ > kLongestPause)
    return Waiting("/clock, which has stopped");
  return absl::OkStatus();
}

absl::StatusOr<double> Inputs::PoseTime() const {
  const absl::Status linked = tree_.Find(settings_.map_frame, settings_.base_frame, now_).status();
  if (!linked.ok()) return Waiting(absl::StrCat(linked.message(), " on ", settings_.tf_topic));
  const auto updates = tree_.LatestUpdates(settings_.map_frame, settings_.base_frame);
  for (const auto& [parent, child, time] : updates) {
    RETURN_IF_ERROR(
        CheckAge(absl::StrCat("the transform from ", Quoted(parent), " to ", Quoted(child)), time,
                 settings_.transform_timeout));
  }
  // The link nearest to the base is the odometry. The localiser's correction changes slowly.
  return updates.empty() ? now_ : std::min(updates[0].time, now_);
}

absl::Status Inputs::AddScans(Scanner& scanner, v1::DriveRequest& update) const {
  // Of those that the pose has reached, only the last is sent.
  std::optional<v1::Scan> scan;
  for (; !scanner.waiting.empty() && scanner.waiting.front().time() <= update.time();
       scanner.waiting.pop_front())
    scan = std::move(scanner.waiting.front());
  if (!scan) return absl::OkStatus();
  ASSIGN_OR_RETURN(const Transform in_base,
                   tree_.Find(settings_.base_frame, scanner.frame, scan->time()));
  Mount(in_base, *scan);
  scan->set_sensor_id(scanner.reader.topic());
  *update.add_scans() = *std::move(scan);
  return absl::OkStatus();
}

absl::StatusOr<std::optional<v1::DriveRequest>> Inputs::NextUpdate() {
  RETURN_IF_ERROR(CheckClock());
  ASSIGN_OR_RETURN(const double time, PoseTime());
  if (!speeds_) return Waiting(odom_.Awaited());
  RETURN_IF_ERROR(CheckAge(odom_.topic(), speeds_->time, settings_.transform_timeout));
  for (const Scanner& scanner : scanners_) {
    if (!scanner.latest) return Waiting(scanner.reader.Awaited());
    RETURN_IF_ERROR(CheckAge(scanner.reader.topic(), *scanner.latest, settings_.scan_timeout));
    const absl::StatusOr<Transform> in_base = tree_.Find(settings_.base_frame, scanner.frame, time);
    if (!in_base.ok())
      return Waiting(absl::StrCat(in_base.status().message(), ", for ", scanner.reader.topic()));
    if (v1::Scan trial; !Mount(*in_base, trial))
      return Waiting(absl::StrCat("a level scanner: ", Quoted(scanner.frame), " is tilted"));
  }
  if (time <= last_update_) return std::nullopt;
  last_update_ = time;

  v1::DriveRequest update;
  update.set_time(time);
  ASSIGN_OR_RETURN(const Transform base,
                   tree_.Find(settings_.map_frame, settings_.base_frame, time));
  *update.mutable_pose() = ToPose(base);
  update.set_speed(speeds_->speed);
  update.set_yaw_rate(speeds_->yaw_rate);
  for (Scanner& scanner : scanners_) RETURN_IF_ERROR(AddScans(scanner, update));
  return update;
}

absl::StatusOr<std::optional<v1::Pose>> Inputs::TakeGoal() {
  absl::StatusOr<std::optional<v1::Pose>> goal = std::nullopt;
  goal_.Take([&](const PoseStamped& message) {
    const std::string frame = FrameName(message.header.frame_id);
    const absl::StatusOr<Transform> in_map =
        tree_.Find(settings_.map_frame, frame.empty() ? settings_.map_frame : frame, now_);
    if (!in_map.ok()) {
      goal = absl::NotFoundError(
          absl::StrCat("the goal is dropped, since it needs ", in_map.status().message()));
      return;
    }
    const Transform own = ToTransform(message.pose);
    v1::Pose pose = ToPose(*in_map * own);
    if (own.rotation.norm() == 0) pose.clear_heading();  // no rotation at all: any will do
    goal = pose;
  });
  return goal;
}

absl::StatusOr<std::optional<v1::OccupancyGrid>> Inputs::TakeMap() {
  absl::StatusOr<std::optional<v1::OccupancyGrid>> grid = std::nullopt;
  map_.Take([&](const OccupancyGrid& message) {
    const std::string frame = FrameName(message.header.frame_id);
    if (frame.empty() || frame == settings_.map_frame) {
      grid = ToGrid(message);
      (*grid)->set_unknown_is_free(settings_.unknown_is_free);
    } else {
      grid = absl::InvalidArgumentError(absl::StrCat(map_.topic(), " is not used: its frame is ",
                                                     Quoted(frame), ", and --map-frame is ",
                                                     Quoted(settings_.map_frame)));
    }
  });
  return grid;
}

}  // namespace fairway::ros2

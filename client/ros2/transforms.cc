#include "fairway/client/ros2/transforms.h"

#include "absl/strings/str_cat.h"
#include "fairway/client/formats/text.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::ros2 {
namespace {

constexpr double kHistory = 10;  // s, as in tf2
constexpr size_t kMostSamples = 10'000;
constexpr size_t kMostFrames = 10'000;

}  // namespace

double Transform::Heading() const {
  const Eigen::Vector3d ahead = rotation * Eigen::Vector3d::UnitX();
  return std::atan2(ahead.y(), ahead.x());
}

void TransformTree::Add(const std::string& parent, const std::string& child, double time,
                        Transform transform) {
  const double norm = transform.rotation.norm();
  if (!transform.translation.allFinite() || !std::isfinite(norm) || norm == 0 || parent == child)
    return;
  if (links_.size() >= kMostFrames && !links_.contains(child)) return;
  transform.rotation.normalize();
  Link& link = links_[child];
  // A stamp from long before the last one means that the clock has been set back.
  if (link.parent != parent || link.is_static ||
      (!link.history.empty() && time < link.history.rbegin()->first - kHistory)) {
    link = {parent};
  }
  link.history[time] = transform;
  while (link.history.size() > kMostSamples || link.history.begin()->first < time - kHistory)
    link.history.erase(link.history.begin());
}

void TransformTree::AddStatic(const std::string& parent, const std::string& child,
                              const Transform& transform) {
  links_.erase(child);
  Add(parent, child, 0, transform);
  if (links_.contains(child)) links_[child].is_static = true;
}

void TransformTree::ForgetHistory() {
  std::erase_if(links_, [](const auto& entry) { return !entry.second.is_static; });
}

Transform TransformTree::Link::At(double time) const {
  const auto after = history.lower_bound(time);
  if (after == history.begin()) return after->second;
  const auto& [then, before] = *std::prev(after);
  if (after == history.end()) return before;
  const double share = (time - then) / (after->first - then);
  return {before.translation + share * (after->second.translation - before.translation),
          before.rotation.slerp(share, after->second.rotation)};
}

std::vector<std::string> TransformTree::Ancestors(const std::string& frame) const {
  std::vector<std::string> frames = {frame};
  // More frames than links would be a loop.
  for (auto link = links_.find(frame); link != links_.end() && frames.size() <= links_.size();
       link = links_.find(frames.back())) {
    frames.push_back(link->second.parent);
  }
  return frames;
}

absl::StatusOr<std::vector<std::string>> TransformTree::Climb(const std::string& frame,
                                                              const std::string& other) const {
  std::vector<std::string> own = Ancestors(frame);
  const auto common = std::ranges::find_first_of(own, Ancestors(other));
  if (common != own.end()) return std::vector(own.begin(), common);
  using formats::Quoted;
  return absl::NotFoundError(absl::StrCat("the transform from ", Quoted(other), " to ",
                                          Quoted(frame), ": nothing gives ", Quoted(own.back()),
                                          " a parent"));
}

absl::StatusOr<Transform> TransformTree::Find(const std::string& reference,
                                              const std::string& frame, double time) const {
  const auto from_common = [&](const std::string& own,
                               const std::string& other) -> absl::StatusOr<Transform> {
    ASSIGN_OR_RETURN(const std::vector<std::string> frames, Climb(own, other));
    Transform whole;
    for (const std::string& child : frames) whole = links_.at(child).At(time) * whole;
    return whole;
  };
  ASSIGN_OR_RETURN(const Transform of_frame, from_common(frame, reference));
  ASSIGN_OR_RETURN(const Transform of_reference, from_common(reference, frame));
  return of_reference.Inverse() * of_frame;
}

std::vector<TransformTree::Update> TransformTree::LatestUpdates(const std::string& reference,
                                                                const std::string& frame) const {
  std::vector<Update> updates;
  for (const auto& frames : {Climb(frame, reference), Climb(reference, frame)}) {
    for (const std::string& child : frames.value_or(std::vector<std::string>())) {
      const Link& link = links_.at(child);
      if (!link.is_static) updates.push_back({link.parent, child, link.history.rbegin()->first});
    }
  }
  return updates;
}

}  // namespace fairway::ros2

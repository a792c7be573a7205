#include "fairway/planner/navigation/splice.h"

#include "fairway/planner/curves/measured_path.h"
#include "fairway/planner/methods/default/default_planner.h"
#include "fairway/planner/methods/solve.h"
#include "fairway/planner/safety/clearance.h"

namespace fairway {
namespace {

// A new part reaches this many course widths, plus as many turning radii, to either side of a
// conflict.
constexpr double kReach = 4;

class Splicer {
 public:
  Splicer(const ReplanRequest& request, const Task& task)
      : request_(request),
        task_(task),
        profile_(task.query.profile),
        body_(profile_.footprint),
        old_(request.current->trajectory.segments),
        measured_(old_) {
    const Path rest = Part(old_, measured_.PlaceAt(request.distance), End());
    milestones_ = task.course->course->Follow(rest, task.course->from_station);
    if (milestones_.size() < 2) milestones_.push_back(milestones_.back());
  }

  std::optional<Path> Run() {
    Path path;
    double done = request_.distance;
    std::optional<double> trouble = done;
    if (request_.conflict_distance) trouble = NextConflict(done);
    while (trouble && !task_.deadline.Expired()) {
      const bool from_vehicle =
          path.empty() && *trouble - 2 * ReachAt(*trouble) - Braking() <= done;
      const double from =
          from_vehicle ? done : std::max(done, Snapped(*trouble - ReachAt(*trouble)));
      double to = *trouble;
      do {  // conflicts that are close together share one part
        to = Snapped(std::max(to, *trouble) + ReachAt(*trouble) + (from_vehicle ? Braking() : 0));
        trouble = FirstConflictAfter(*trouble, to);
      } while (trouble && *trouble < to + ReachAt(to) && to < measured_.length());
      const auto part = Bridge(from, to, from_vehicle);
      if (!part) return std::nullopt;
      if (!from_vehicle) Append(Part(old_, measured_.PlaceAt(done), measured_.PlaceAt(from)), path);
      Append(*part, path);
      done = to;
      if (to >= measured_.length()) return path;
    }
    Append(Part(old_, measured_.PlaceAt(done), End()), path);
    return path;
  }

 private:
  static void Append(const Path& part, Path& path) {
    path.insert(path.end(), part.begin(), part.end());
  }
  PathPlace End() const { return {static_cast<int>(old_.size()) - 1, 1}; }
  double StationOf(double distance) const {
    return StationAt(milestones_, distance - request_.distance);
  }
  double Braking() const { return Square(task_.query.start_speed) / profile_.max_deceleration; }
  double ReachAt(double distance) const {
    return kReach * (task_.course->course->WidthAt(StationOf(distance)) +
                     1 / profile_.CurvatureLimit() + body_.lever());
  }

  // Moves a cut that would leave a sliver of a segment to the joint, and one near the end to it.
  double Snapped(double distance) const {
    if (distance + ReachAt(distance) / 2 >= measured_.length()) return measured_.length();
    const auto [segment, t] = measured_.PlaceAt(distance);
    return t < 0.05   ? measured_.StartOf(segment)
           : t > 0.95 ? measured_.StartOf(segment + 1)
                      : distance;
  }

  std::optional<double> NextConflict(double from) const {
    const auto conflict =
        ProveClearance(old_, body_, task_.world, {.margin = profile_.safety_margin},
                       measured_.PlaceAt(from))
            .conflict;
    return conflict ? std::optional(std::max(from, measured_.DistanceAt(conflict->place)))
                    : std::nullopt;
  }

  // The first conflict that a part which ends at `to` does not leave well behind.
  std::optional<double> FirstConflictAfter(double last, double to) const {
    return to >= measured_.length() ? std::nullopt : NextConflict((last + to) / 2);
  }

  Endpoint EndpointAt(double distance) const {
    const Pose pose = measured_.PoseAt(distance);
    return {pose.position, pose.heading, measured_.CurvatureAt(distance)};
  }

  std::optional<Path> Bridge(double from, double to, bool from_vehicle) const {
    Query query = task_.query;
    query.profile.max_curvature = profile_.CurvatureLimit();  // no turn on the spot at a joint
    query.mission.via.clear();
    if (!from_vehicle) {
      query.start = EndpointAt(from);
      query.start_speed = 0;
    } else if (profile_.turns_on_spot() && query.start_speed == 0 && body_.is_disc()) {
      query.start.heading.reset();
    }
    SolveOptions options = task_.options;
    options.start_station = StationOf(from);
    if (to < measured_.length()) {
      query.mission.goal = EndpointAt(to);
      query.mission.approach_distance = 0;
      options.goal_station = StationOf(to);
    }
    auto trajectory =
        SolveWith(PlanByDefault, task_.world, query, options, task_.deadline).trajectory;
    return trajectory ? std::optional(std::move(trajectory->segments)) : std::nullopt;
  }

  const ReplanRequest& request_;
  const Task& task_;
  const VehicleProfile& profile_;
  Body body_;
  const Path& old_;
  MeasuredPath measured_;
  std::vector<Milestone> milestones_;  // from the vehicle on
};

}  // namespace

PlanResult Splice(const ReplanRequest& request, const SolveOptions& options,
                  const Deadline& deadline) {
  if (request.current->trajectory.segments.empty()) return {};
  const auto method = [&](const Task& task, Gate& gate) -> std::optional<Failure> {
    std::optional<Path> path = Splicer(request, task).Run();
    if (path && gate.Offer(*std::move(path))) return std::nullopt;
    return Failure{};
  };
  return SolveWith(method, request.world, request.query, options, deadline);
}

}  // namespace fairway

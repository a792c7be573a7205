#include "fairway/planner/methods/default/course_route.h"

#include <algorithm>
#include <map>

#include "absl/strings/str_cat.h"
#include "fairway/planner/geometry/text.h"
#include "fairway/planner/methods/default/steered_route.h"
#include "fairway/planner/methods/obstruction.h"
#include "fairway/planner/route/center_line.h"

namespace fairway {
namespace {

// A window in which no way is found is widened, and searched this many times in all.
constexpr int kMostWidths = 3;
// A route that stays further than this many widths from a corner has skipped it, not cut it, and
// is sought again through that corner, in at most this many rounds.
constexpr double kCornerReach = 0.75;
constexpr int kMostRounds = 3;

// A range of distances along the centre line that a search must replace.
struct Window {
  double from;
  double to;
};

class CoursePlanner {
 public:
  CoursePlanner(const SearchSetup& setup, Gate& gate)
      : setup_(setup),
        task_(setup.task()),
        gate_(gate),
        profile_(task_.query.profile),
        range_(*task_.course),
        body_(setup.body()),
        line_(*range_.course, range_.from_station, range_.to_station,
              body_.inner_radius() + profile_.safety_margin),
        turning_radius_(1 / profile_.CurvatureLimit()),
        router_(task_.world, body_.outer_radius() + profile_.safety_margin + profile_.Scale(),
                task_.deadline) {}

  std::optional<Failure> Run() {
    if (auto failure = PlaceVia()) return failure;
    FindWindows();
    for (int caution = 0; caution < setup_.caution_count(); ++caution) {
      if (auto failure = Assemble(caution)) {
        if (caution > 0) break;
        return ProveUnreachable(task_, router_, task_.query.start.position,
                                task_.query.mission.goal.position)
            .value_or(*failure);
      }
      if (Finish(coarse_, setup_, gate_)) return std::nullopt;
    }
    return Failure{.message = "no smooth path was found that stays in the corridor"};
  }

 private:
  double StationOf(double distance) const {
    return line_.arcs().empty() ? range_.from_station : StationAt(line_.milestones(), distance);
  }
  double WidthAt(double distance) const { return range_.course->WidthAt(StationOf(distance)); }
  // The length of course in which the vehicle can move from one side of it to the other.
  double SwerveAt(double distance) const {
    return WidthAt(distance) + 2 * turning_radius_ + 2 * body_.outer_radius();
  }

  std::optional<Failure> PlaceVia() {
    double station = range_.from_station;
    for (const Vec2 point : task_.query.mission.via) {
      const auto found = range_.course->FirstStationOf(point, station);
      if (!found) {
        return Failure{Outcome::kGoalBlocked,
                       absl::StrCat("via point ", task_.options.via_passed + via_distances_.size(),
                                    " ", PlaceText(point), " is outside the rest of the corridor")};
      }
      station = std::max(station, *found);
      via_distances_.push_back(line_.DistanceOf(station));
    }
    return std::nullopt;
  }

  void FindObstacles(const FreeSpace& space, const Arc& arc, double distance) {
    const double wanted = profile_.safety_margin + 0.2 * profile_.Scale();
    if (space.Fits(arc.start, wanted) && space.Allows(arc, wanted) &&
        !setup_.zones().WrongWay({&arc, 1}))
      return;
    const double swerve = SwerveAt(distance);
    if (arc.length <= swerve / 2) {
      windows_.push_back({distance - swerve, distance + arc.length + swerve});
      return;
    }
    const double half = arc.length / 2;
    FindObstacles(space, {arc.start, arc.curvature, half}, distance);
    FindObstacles(space, {arc.At(half), arc.curvature, half}, distance + half);
  }

  void FindWindows() {
    const double length = line_.length();
    const double speed_radius = 1 / TurnLimitsOf(task_.query).LimitAt(0);
    windows_ = {
        {0, SwerveAt(0) + std::min(2 * std::sqrt(speed_radius * WidthAt(0)), 2 * speed_radius)},
        {length - SwerveAt(length) - task_.query.mission.approach_distance, length}};
    for (const double at : via_distances_)
      windows_.push_back({at - SwerveAt(at), at + SwerveAt(at)});
    const FreeSpace space(task_.world, body_, nullptr, 0.1 * profile_.Scale());
    for (size_t i = 0; i < line_.arcs().size() && !task_.deadline.Expired(); ++i) {
      const Arc& arc = line_.arcs()[i];
      const double at = line_.milestones()[i].distance;
      FindObstacles(space, arc, at);
      const double radius = 1 / std::abs(arc.curvature);
      const bool is_hairpin = arc.length > 2.4 * radius;
      // Smoothing widens a slight corner by itself.
      if (is_hairpin || (radius < turning_radius_ && arc.length > 0.5 * radius)) {
        const double reach = is_hairpin ? WidthAt(at) / 2 : SwerveAt(at) / 2;
        windows_.push_back({at - reach, at + arc.length + reach});
      }
    }
    std::ranges::sort(windows_, {}, &Window::from);
  }

  std::optional<CoarsePath> Search(Window window, int caution) {
    const bool is_first = window.from == 0;
    const bool is_last = window.to == line_.length();
    const auto on_line = [&](double distance) {
      const Pose pose = line_.PoseAt(distance);
      return std::optional(SearchEnd{pose.position, pose.heading, 1});
    };
    const double beyond = SwerveAt(window.to) / 2;
    const Stretch stretch =
        range_.course->Between(StationOf(window.from) - beyond, StationOf(window.to) + beyond);
    RouteRequest request{.start = is_first ? std::nullopt : on_line(window.from),
                         .goal = is_last ? std::nullopt : on_line(window.to),
                         .driven = coarse_.milestones.back().distance,
                         .stretch = &stretch,
                         .least_radius = WidthAt(window.from) / 6};
    std::multimap<double, Vec2> stops;  // by distance along the centre line
    for (size_t i = 0; i < via_distances_.size(); ++i) {
      const double at = via_distances_[i];
      if (at >= window.from && at <= window.to) stops.emplace(at, task_.query.mission.via[i]);
    }
    const double width = 2 * std::ranges::max(stretch, {}, &Leg::half_width).half_width;
    std::optional<CoarsePath> coarse;
    for (int round = 0; round < kMostRounds; ++round) {
      request.via.clear();
      request.via_headings.clear();
      for (const auto& [at, position] : stops) {
        request.via.push_back(position);
        request.via_headings.push_back(line_.arcs().empty() ? 0 : line_.PoseAt(at).heading);
      }
      std::optional<CoarsePath> found = SteeredRoute(setup_, router_, request, caution);
      if (!found) break;
      coarse = std::move(found);
      const std::vector<double> skipped = SkippedCorners(coarse->route, window, width);
      if (skipped.empty()) break;
      for (const double at : skipped) stops.emplace(at, line_.PoseAt(at).position);
    }
    return coarse;
  }

  // Where legs overlap, the shortest way through a window may leave some of them out. These are the
  // corners, at least a width apart, that `route` does not come near in their order.
  std::vector<double> SkippedCorners(const Route& route, Window window, double width) const {
    const double reach = kCornerReach * width;
    std::vector<Vec2> places;
    for (const Arc& arc : route) {
      const int steps = 1 + static_cast<int>(8 * std::abs(arc.length) / reach);
      for (int i = 0; i <= steps; ++i) places.push_back(arc.At(arc.length * i / steps).position);
    }
    std::vector<double> skipped;
    auto reached = places.begin();
    const std::span<const Milestone> stones = line_.milestones();
    size_t i =
        std::ranges::lower_bound(stones, window.from, {}, &Milestone::distance) - stones.begin();
    for (; i < line_.arcs().size() && stones[i + 1].distance <= window.to; ++i) {
      const Arc& arc = line_.arcs()[i];
      if (arc.curvature == 0) continue;
      const Vec2 corner = arc.At(arc.length / 2).position;
      const double at = stones[i].distance + arc.length / 2;
      const auto near = std::find_if(reached, places.end(),
                                     [&](Vec2 place) { return Distance(place, corner) <= reach; });
      if (near != places.end()) {
        reached = near;
      } else if (skipped.empty() || at > skipped.back() + width) {
        skipped.push_back(at);
      }
    }
    return skipped;
  }

  // Joins the centre line and the searches' routes into `coarse_`.
  std::optional<Failure> Assemble(int caution) {
    coarse_ = {.milestones = {{0, range_.from_station}}};
    double done = 0;
    for (size_t next = 0; next < windows_.size();) {
      Window window = windows_[next];
      std::optional<CoarsePath> found;
      for (int widening = 0; !found; ++widening) {
        if (widening == kMostWidths || task_.deadline.Expired()) {
          const double middle = (window.from + window.to) / 2;
          const Vec2 place =
              line_.arcs().empty() ? task_.query.start.position : line_.PoseAt(middle).position;
          return Failure{.message = absl::StrCat("no way was found along the corridor near ",
                                                 PlaceText(place))};
        }
        const double wider = widening * SwerveAt(std::max(window.from, 0.0)) / 2;
        window = {std::max(window.from - wider, done), window.to + wider};
        while (next < windows_.size() && windows_[next].from <= window.to) {
          window.to = std::max(window.to, windows_[next++].to);
        }
        window.to = std::min(window.to, line_.length());
        found = Search(window, caution);
      }
      line_.AppendPart(done, window.from, coarse_.route, coarse_.milestones);
      const double before = coarse_.milestones.back().distance;
      for (const Pin& pin : found->pins)
        coarse_.pins.push_back({pin.position, before + pin.distance, pin.tolerance});
      const double length = Length(found->route);
      double driven = 0;
      for (const Arc& arc : found->route) {
        driven += std::abs(arc.length);
        coarse_.route.push_back(arc);
        if (arc.length == 0) continue;
        coarse_.milestones.push_back(
            {before + driven,
             std::lerp(StationOf(window.from), StationOf(window.to), driven / length)});
      }
      done = window.to;
    }
    return std::nullopt;
  }

  const SearchSetup& setup_;
  const Task& task_;
  Gate& gate_;
  const VehicleProfile& profile_;
  const CourseRange& range_;
  const Body& body_;
  CenterLine line_;
  double turning_radius_;
  DiscRouter router_;
  std::vector<double> via_distances_;
  std::vector<Window> windows_;
  CoarsePath coarse_;
};

}  // namespace

std::optional<Failure> PlanOnCourse(const SearchSetup& setup, Gate& gate) {
  const Task& task = setup.task();
  std::optional<Failure> failure = CoursePlanner(setup, gate).Run();
  if (!failure || failure->outcome != Outcome::kNotFound || !task.query.profile.can_reverse ||
      task.query.start_speed < 0) {
    return failure;
  }
  // Backing up confuses the order of legs that overlap, where there is often room to turn instead.
  Query forwards = task.query;
  forwards.profile.can_reverse = false;
  const Task retry{task.world, forwards, task.options, task.deadline, task.course};
  return CoursePlanner(SearchSetup(retry), gate).Run() ? failure : std::nullopt;
}

}  // namespace fairway

#include "fairway/client/drawing/pictures.h"

#include "absl/strings/str_cat.h"
#include "fairway/client/drawing/perception.h"
#include "fairway/client/drawing/site.h"
#include "fairway/client/formats/sampling.h"

namespace fairway::drawing {
namespace {

using plane::Points;
using sim::Shape;
using sim::VehicleState;
using Swatch = Figure::Swatch;
using Track = std::vector<VehicleState>;

constexpr char kPlanColor[] = "#e08a1e";
constexpr char kBodyColor[] = "#2171be";
constexpr char kMoverColor[] = "#9157c9";
constexpr char kAlarmColor[] = "#e03131";
constexpr int kSpeedShades = 24;
constexpr size_t kMostNumberedPlans = 12;  // more numbers than this would hide the track
constexpr int kMostBodies = 40;
// A turn is on the spot if its radius is under this share of the body.
constexpr double kOnTheSpot = 0.05;
constexpr double kTurnBetweenBodies = 0.35;  // rad
constexpr double kLeastBodyPixels = 7;
constexpr double kLabelPixels = 14;

// True to a fraction of a pixel on a page that shows little more than the trajectory.
Track TrackOf(const v1::Trajectory& trajectory) {
  plane::Box box;
  for (const v1::TrajectoryPoint& point : trajectory.points()) box.Add(plane::At(point));
  const double pixel = plane::Length(box.size()) / 1000;
  Track track;
  for (const formats::Sample& sample : formats::SampleDensely(trajectory, pixel / 5, 3 * pixel)) {
    track.push_back({sample.time, sample.position, sample.heading, sample.speed});
  }
  return track;
}

Points LineOf(const Track& track) {
  Points line;
  for (const VehicleState& state : track) line.push_back(state.position);
  return line;
}

void DrawBySpeed(const Track& track, double limit, absl::string_view name, Figure& figure) {
  if (track.empty()) return;
  // Stretches of one shade make one line each, over a white casing.
  std::vector<std::vector<Points>> by_shade(kSpeedShades + 1);

  int last_shade = -1;
  for (size_t i = 1; i < track.size(); ++i) {
    const double fraction = std::abs(track[i - 1].speed + track[i].speed) / 2 / limit;
    const int shade = std::lround(std::min(1.0, fraction) * kSpeedShades);
    if (shade != last_shade) by_shade[shade].push_back({track[i - 1].position});
    by_shade[shade].back().push_back(track[i].position);

    last_shade = shade;
  }
  figure.Lines({LineOf(track)}, false, {.stroke = "#fff", .width = 6, .opacity = 0.7});
  for (int shade = kSpeedShades; shade >= 0; --shade) {
    figure.Lines(by_shade[shade], false,
                 {.stroke = SpeedColor(1.0 * shade / kSpeedShades), .width = 3.4});
  }
  figure.Legend(Swatch::kLine, {.stroke = SpeedColor(0.7), .width = 3.4}, name);
}

// The body at both ends, at each change of direction, through each turn on the spot, and at
// intervals between.
void DrawBodies(const v1::VehicleProfile& profile, const Track& track, Figure& figure) {
  const Shape body = Shape::Of(profile);
  const double size = plane::Length(body.box().size());
  if (track.empty() || size < kLeastBodyPixels * figure.pixel()) return;
  double length = 0;
  for (size_t i = 1; i < track.size(); ++i)
    length += plane::Length(track[i].position - track[i - 1].position);
  const double spacing = std::max(length / kMostBodies, size * (body.solid() ? 0.4 : 1.6));

  const Style faint{.stroke = kBodyColor, .width = 0.9, .opacity = 0.4};
  double since = 0;
  double direction = 0;
  double turned = 0;  // on the spot, since the last body
  for (size_t i = 1; i < track.size(); ++i) {
    const double step = plane::Length(track[i].position - track[i - 1].position);
    const double turn = plane::WrapAngle(track[i].heading - track[i - 1].heading);
    since += step;
    turned = body.solid() && step < kOnTheSpot * size * std::abs(turn) ? turned + turn : 0;
    while (std::abs(turned) >= kTurnBetweenBodies) {
      DrawShape(body.Placed(track[i].position, track[i].heading - turned), faint, figure);
      turned -= std::copysign(kTurnBetweenBodies, turned);
    }
    const bool cusp = track[i].speed * direction < 0;
    if (std::abs(track[i].speed) > 0.02 || cusp) direction = track[i].speed;
    if (since < spacing && !(cusp && since > 2 * figure.pixel())) continue;
    since = 0;
    DrawShape(body.Placed(track[i].position, track[i].heading), faint, figure);
  }
  for (const VehicleState& end : {track.front(), track.back()}) {
    const Shape placed = body.Placed(end.position, end.heading);
    DrawShape(placed, {.fill = kBodyColor, .opacity = 0.14}, figure);
    DrawShape(placed, {.stroke = kBodyColor, .width = 1.5}, figure);
  }
  figure.Legend(Swatch::kArea, {.stroke = kBodyColor}, "body");
}

Points SpeedSamples(const Track& track) {
  Points samples;
  for (const VehicleState& state : track) samples.emplace_back(state.time, state.speed);
  return samples;
}

void DrawSector(const formats::Sensor& sensor, const VehicleState& state, Figure& figure) {
  constexpr int kArcSteps = 64;
  Points outline;
  if (sensor.field_of_view() < 2 * plane::kPi) outline.push_back(state.position);
  for (int i = 0; i <= kArcSteps; ++i) {
    outline.push_back(state.position +
                      std::polar(sensor.range(), state.heading + sensor.field_of_view() *
                                                                     (1.0 * i / kArcSteps - 0.5)));
  }
  const Style lit{.fill = "#f6c744", .opacity = 0.13};
  figure.Lines({outline}, true, lit);
  figure.Legend(Swatch::kArea, {.fill = lit.fill, .opacity = 0.3}, "sensor at the start");
}

// When `thing` was nearest to the vehicle.
const VehicleState& Encounter(const sim::Thing& thing, const Track& track) {
  return *std::ranges::min_element(track, {}, [&](const VehicleState& state) {
    return thing.ExistsAt(state.time) ? thing.GapAt(state.time, {state.position, state.position})
                                      : plane::kInfinity;
  });
}

void DrawHidden(const sim::World& world, const sim::Run& run, Figure& figure) {
  const std::pair<Style, const char*> kinds[] = {
      {{.fill = "#7b8999", .stroke = "#4a5766", .width = 1.2}, "seen"},
      {{.fill = "#f1f4f7", .stroke = "#97a3b0", .width = 1.2, .dashes = "3 3"}, "never seen"},
      {{.fill = "#dcc8f0", .stroke = kMoverColor, .width = 1.2}, "moving, when nearest"}};
  bool used[3] = {};
  for (size_t i = 0; i < world.hidden().size(); ++i) {
    const sim::Thing& thing = world.hidden()[i];
    const int kind = !run.seen[i] ? 1 : thing.moves() ? 2 : 0;
    used[kind] = true;
    if (thing.moves()) {
      Points trail;
      for (const VehicleState& state : run.track) {
        if (thing.ExistsAt(state.time)) trail.push_back(thing.ShapeAt(state.time).box().center());
      }
      figure.Lines({trail}, false,
                   {.stroke = kMoverColor, .width = 1.4, .dashes = "1 5", .opacity = 0.7});
    }
    const Shape shape = thing.ShapeAt(thing.moves() ? Encounter(thing, run.track).time : 0);
    Style style = kinds[kind].first;
    if (plane::Length(shape.box().size()) < 2 * kLabelPixels * figure.pixel()) style.dashes.clear();
    DrawShape(shape, style, figure);
  }
  for (int kind = 0; kind < 3; ++kind) {
    if (used[kind]) figure.Legend(Swatch::kArea, kinds[kind].first, kinds[kind].second);
  }
}

void DrawPlans(const sim::Run& run, Figure& figure) {
  const Style planned{.stroke = kPlanColor,
                      .width = 1.5,
                      .dashes = "5 4",
                      .opacity = run.plans.size() > kMostNumberedPlans ? 0.5 : 0.9};
  for (const sim::ReceivedPlan& plan : run.plans)
    figure.Lines({LineOf(TrackOf(plan.trajectory))}, false, planned);
  if (!run.plans.empty())
    figure.Legend(Swatch::kLine, planned, run.plans.size() == 1 ? "plan" : "plans");
}

// Marks where each plan after the first arrived, and returns the times.
std::vector<double> DrawReplans(const sim::Run& run, Figure& figure) {
  std::vector<double> times;
  for (size_t i = 1; i < run.plans.size(); ++i) {
    const VehicleState& when = run.plans[i].when;
    times.push_back(when.time);
    figure.Disc(when.position, 3.5 * figure.pixel(),
                {.fill = "#fff", .stroke = kPlanColor, .width = 2});
    const bool crowded =
        i + 1 < run.plans.size() && plane::Length(run.plans[i + 1].when.position - when.position) <
                                        kLabelPixels * figure.pixel();
    if (run.plans.size() <= kMostNumberedPlans && !crowded)
      figure.Label(when.position, absl::StrCat(i + 1), 15, "#b56a0c");
  }
  return times;
}

void Include(const v1::VehicleProfile& profile, const Track& track, plane::Box& extent) {
  const Shape body = Shape::Of(profile);
  for (const VehicleState& state : track)
    extent.Add(body.Placed(state.position, state.heading).box());
}

}  // namespace

bool DrawFailure(const sim::Run& run, Figure& figure) {
  const bool collided = run.summary.ending() == formats::ENDING_COLLIDED;
  if (!collided && run.summary.ending() != formats::ENDING_BROKE_A_RULE) return false;
  const Vec place = run.track.back().position;
  figure.Disc(place, 13 * figure.pixel(), {.stroke = kAlarmColor, .width = 2.5});
  figure.Label(place, collided ? "collision" : "broke a rule", 25, kAlarmColor);
  return true;
}

std::string PlanPicture(const v1::PlanRequest& request, const v1::Trajectory& trajectory,
                        const std::string& title, const std::string& subtitle) {
  const Track track = TrackOf(trajectory);
  plane::Box extent = SiteExtent(request);
  Include(request.profile(), track, extent);

  Figure figure(extent, title, subtitle);
  DrawSite(request, figure);
  DrawBodies(request.profile(), track, figure);
  DrawBySpeed(track, sim::MaxSpeed(request.profile()), "path, by speed", figure);
  DrawEnds(request, figure);
  figure.SpeedPlot(SpeedSamples(track), sim::MaxSpeed(request.profile()), {});
  return figure.Svg();
}

std::string VehiclePicture(const v1::Map& map, const v1::GetVehicleResponse& vehicle,
                           const std::string& subtitle) {
  v1::PlanRequest request;
  *request.mutable_map() = map;
  *request.mutable_mission() = vehicle.mission();
  const v1::VehicleProfile& profile = vehicle.vehicle().profile();
  const v1::Pose& pose = vehicle.status().pose();
  const Shape body = Shape::Of(profile).Placed(plane::At(pose), pose.heading());
  const Track track = TrackOf(vehicle.trajectory());
  plane::Box extent = SiteExtent(request);
  extent.Add(PerceptionExtent(vehicle.perception()));
  for (const v1::Obstacle& detection : vehicle.obstacles()) extent.Add(Shape::Of(detection).box());
  if (vehicle.status().has_pose()) extent.Add(body.box());
  Include(profile, track, extent);

  Figure figure(extent, vehicle.vehicle().id(), subtitle);
  DrawSite(request, figure);
  const Style detected{.fill = "#f6d3ac", .stroke = kPlanColor};
  for (const v1::Obstacle& detection : vehicle.obstacles())
    DrawShape(Shape::Of(detection), detected, figure);
  if (!vehicle.obstacles().empty()) figure.Legend(Swatch::kArea, detected, "detected");
  DrawPerception(vehicle.perception(), figure);
  DrawBySpeed(track, sim::MaxSpeed(profile), "plan, by speed", figure);
  DrawEnds(request, figure);
  if (vehicle.status().has_pose()) {
    DrawShape(body, {.fill = kBodyColor, .stroke = "#fff"}, figure);
    figure.Arrow(plane::At(pose), plane::At(pose) + std::polar(22 * figure.pixel(), pose.heading()),
                 {.stroke = "#1c2733", .width = 1.5});
  }
  return figure.Svg();
}

std::string RunPicture(const sim::Scenario& scenario, const sim::World& world,
                       const std::vector<sim::Run>& runs, const std::string& subtitle) {
  const v1::PlanRequest& request = scenario.request;
  const sim::Run& first = runs[0];
  plane::Box extent = SiteExtent(request);
  for (const sim::Thing& thing : world.hidden()) {
    extent.Add(thing.ShapeAt(thing.moves() ? Encounter(thing, first.track).time : 0).box());
  }
  for (const sim::Run& run : runs) Include(request.profile(), run.track, extent);
  if (scenario.hidden_grid) extent.Add(GridExtent(*scenario.hidden_grid));

  Figure figure(extent, scenario.simulation.title(), subtitle);
  DrawSite(request, figure);
  if (scenario.hidden_grid) DrawHiddenGrid(*scenario.hidden_grid, figure);
  if (!world.hidden().empty() && scenario.simulation.has_sensor())
    DrawSector(scenario.simulation.sensor(), first.track[0], figure);
  DrawHidden(world, first, figure);
  DrawPerception(first.perception, figure);
  DrawPlans(first, figure);
  const Style other{.stroke = kBodyColor, .opacity = 0.35};
  for (size_t i = 1; i < runs.size(); ++i) figure.Lines({LineOf(runs[i].track)}, false, other);
  if (runs.size() > 1) figure.Legend(Swatch::kLine, other, "other vehicles");
  DrawBodies(request.profile(), first.track, figure);
  DrawBySpeed(first.track, sim::MaxSpeed(request.profile()), "driven, by speed", figure);
  const std::vector<double> replans = DrawReplans(first, figure);
  DrawEnds(request, figure);
  for (const sim::Run& run : runs) DrawFailure(run, figure);
  figure.SpeedPlot(SpeedSamples(first.track), sim::MaxSpeed(request.profile()), replans);
  return figure.Svg();
}

}  // namespace fairway::drawing

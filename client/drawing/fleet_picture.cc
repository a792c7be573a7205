#include "fairway/client/drawing/fleet_picture.h"

#include "absl/strings/str_format.h"
#include "fairway/client/drawing/pictures.h"
#include "fairway/client/drawing/site.h"

namespace fairway::drawing {
namespace {

using Frames = std::vector<Figure::Frame>;
using Swatch = Figure::Swatch;

// In s: the longest that the picture plays, and how long it then holds its last frame.
constexpr double kLongestPlay = 30;
constexpr double kHold = 1.5;
constexpr size_t kMostLabels = 24;
constexpr double kLeastBodyPixels = 3;
constexpr const char* kColors[] = {"#2171be", "#10a396", "#9157c9", "#d6336c",
                                   "#5c940d", "#1098ad", "#5f3dc4", "#a0522d",
                                   "#364fc7", "#087f5b", "#ae3ec9", "#495057"};

// The run's clock, as the picture plays it.
struct Playback {
  explicit Playback(double duration)
      : speed(std::max(1.0, std::ceil(duration / kLongestPlay))),
        seconds(duration / speed + kHold) {}

  // `frame_at` takes the index of a state, and leaves the share out.
  template <typename FrameAt>
  Frames Along(const std::vector<sim::VehicleState>& track, FrameAt frame_at) const {
    Frames frames;
    for (size_t i = 0; i < track.size(); ++i)
      frames.emplace_back(frame_at(i)).share = track[i].time / speed / seconds;
    frames.emplace_back(Figure::Frame(frames.back())).share = 1;
    return frames;
  }

  double speed;
  double seconds;
};

void DrawThings(const sim::World& world, const sim::Run& run, const Playback& playback,
                Figure& figure) {
  const Style unmapped{.fill = "#f6d3ac", .stroke = "#b56a0c"};
  for (const sim::Thing& thing : world.hidden()) {
    const Vec center = thing.ShapeAt(0).box().center();
    const Frames frames = playback.Along(run.track, [&](size_t i) {
      const double time = run.track[i].time;
      return Figure::Frame{.place = center + thing.MotionAt(time).offset - thing.MotionAt(0).offset,
                           .shown = thing.ExistsAt(time)};
    });
    figure.Moving(frames, playback.seconds,
                  [&] { DrawShape(thing.ShapeAt(0).Placed(-center), unmapped, figure); });
  }
  if (!world.hidden().empty()) figure.Legend(Swatch::kArea, unmapped, "not on the map");
}

void DrawRoute(const sim::Member& member, const sim::Run& run, const char* color, Figure& figure) {
  plane::Points line;
  for (const sim::VehicleState& state : run.track) {
    if (line.empty() || plane::Length(state.position - line.back()) > 3 * figure.pixel())
      line.push_back(state.position);
  }
  line.push_back(run.track.back().position);
  figure.Lines({line}, false, {.stroke = color, .width = 1.4, .opacity = 0.3});
  for (const v1::Mission& mission : member.missions) {
    figure.Disc(plane::At(mission.goal()), 3.5 * figure.pixel(),
                {.fill = "#fff", .stroke = color, .width = 1.5});
  }
}

void DrawVehicle(const sim::Member& member, const sim::Run& run, const char* color, bool labelled,
                 const Style& waiting, const Playback& playback, Figure& figure) {
  const sim::Shape body = sim::Shape::Of(member.scenario.request.profile());
  const Vec center = body.box().center();
  const double reach = std::max(body.solid() ? plane::Length(body.box().size()) / 2 : body.radius(),
                                kLeastBodyPixels * figure.pixel());
  const auto middle = [&](size_t i) {
    return run.track[i].position + center * plane::Direction(run.track[i].heading);
  };
  if (run.summary.waited() > 0) {
    const auto ring = [&](size_t i) {
      return Figure::Frame{.place = middle(i), .shown = run.waiting[i]};
    };
    figure.Moving(playback.Along(run.track, ring), playback.seconds,
                  [&] { figure.Disc({}, reach + 5 * figure.pixel(), waiting); });
  }
  const auto pose = [&](size_t i) {
    return Figure::Frame{.place = run.track[i].position, .heading = run.track[i].heading};
  };
  figure.Moving(playback.Along(run.track, pose), playback.seconds, [&] {
    if (body.solid()) {
      DrawShape(body, {.fill = color}, figure);
    } else {
      figure.Disc({}, reach, {.fill = color});
    }
    const double size = std::min(body.box().size().real(), body.box().size().imag()) / 2;
    figure.Lines({{center + 0.6 * size, center + size * Vec(-0.4, 0.42), center - 0.15 * size,
                   center + size * Vec(-0.4, -0.42)}},
                 true, {.fill = "#fff"});
  });
  if (!labelled) return;
  figure.Moving(
      playback.Along(run.track, [&](size_t i) { return Figure::Frame{.place = middle(i)}; }),
      playback.seconds, [&] { figure.Label({}, member.id, reach / figure.pixel() + 8, color); });
}

}  // namespace

std::string FleetPicture(const sim::Scenario& scenario, const sim::World& world,
                         const std::vector<sim::Member>& fleet, const std::vector<sim::Run>& runs,
                         const std::string& subtitle) {
  plane::Box extent = SiteExtent(scenario.request);
  if (scenario.hidden_grid) extent.Add(GridExtent(*scenario.hidden_grid));
  for (const sim::Thing& thing : world.hidden()) extent.Add(thing.ShapeAt(0).box());
  for (size_t i = 0; i < fleet.size(); ++i) {
    const sim::Shape body = sim::Shape::Of(fleet[i].scenario.request.profile());
    for (const sim::VehicleState& state : runs[i].track)
      extent.Add(body.Placed(state.position, state.heading).box());
    for (const v1::Mission& mission : fleet[i].missions) extent.Add(plane::At(mission.goal()));
  }

  Figure figure(extent, scenario.simulation.title(), subtitle);
  const Playback playback(runs[0].track.back().time);
  const auto color = [](size_t i) { return kColors[i % std::size(kColors)]; };
  const Style waiting{.fill = "#ffe8a3", .stroke = "#f08c00", .width = 2};
  DrawSite(scenario.request, figure);
  if (scenario.hidden_grid) DrawHiddenGrid(*scenario.hidden_grid, figure);
  for (size_t i = 0; i < fleet.size(); ++i) DrawRoute(fleet[i], runs[i], color(i), figure);
  DrawThings(world, runs[0], playback, figure);
  for (size_t i = 0; i < fleet.size(); ++i)
    DrawVehicle(fleet[i], runs[i], color(i), fleet.size() <= kMostLabels, waiting, playback,
                figure);
  for (const sim::Run& run : runs) {
    if (DrawFailure(run, figure)) break;  // two that touch share a mark
  }
  figure.Legend(Swatch::kLine, {.stroke = color(0), .width = 1.4, .opacity = 0.5}, "driven");
  figure.Legend(Swatch::kArea, {.fill = "#fff", .stroke = color(0), .width = 1.5}, "goal");
  figure.Legend(Swatch::kArea, waiting, "waiting for another");
  if (playback.speed > 1) figure.Remark(absl::StrFormat("played %g times as fast", playback.speed));
  return figure.Svg();
}

}  // namespace fairway::drawing

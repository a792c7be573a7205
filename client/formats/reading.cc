#include "fairway/client/formats/reading.h"

#include "absl/strings/str_cat.h"
#include "fairway/client/formats/gdal.h"
#include "fairway/client/formats/text.h"
#include "fairway/client/formats/track.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::formats {
namespace {

constexpr double kMaxCoordinate = 1e10;  // m, as in the API

// Leaves out each waypoint that is within `reach` of the last one kept and has its width and speed
// limit. The last always stays, and takes the place of one that near.
void Thin(std::vector<v1::Waypoint>& waypoints, double reach) {
  std::vector<v1::Waypoint> kept;
  for (const v1::Waypoint& waypoint : waypoints) {
    const bool is_near =
        !kept.empty() && plane::Length(plane::At(waypoint) - plane::At(kept.back())) <= reach;
    if (&waypoint == &waypoints.back()) {
      if (is_near && kept.size() > 1) kept.pop_back();
    } else if (is_near && waypoint.width() == kept.back().width() &&
               (waypoint.width() == 0 || waypoint.speed_limit() == kept.back().speed_limit())) {
      continue;
    }
    kept.push_back(waypoint);
  }
  waypoints = std::move(kept);
}

}  // namespace

absl::StatusOr<plane::Vec> Reading::Locate(int line, LatLon place) {
  if (!map().has_geodetic_origin()) {
    PutLatLon(options.origin.value_or(place), map().mutable_geodetic_origin());
  }
  absl::StatusOr<plane::Vec> point = Project(LatLonOf(map().geodetic_origin()), place);
  return point.ok() ? point : source.Error(line, point.status().message());
}

absl::Status Reading::ToMetres(const Frame& frame, const std::vector<Position*>& positions) {
  if (frame.epsg != 0 && !positions.empty()) {
    if (!options.may_run_gdal) return source.Error(0, "its coordinates are projected");
    plane::Points points;
    for (const Position* position : positions) points.push_back(position->at);
    const absl::StatusOr<plane::Points> degrees = ToWgs84(points, frame.epsg);
    if (!degrees.ok()) return source.Error(0, degrees.status().message());
    for (size_t i = 0; i < positions.size(); ++i) positions[i]->at = (*degrees)[i];
  }
  for (Position* position : positions) {
    auto& [at, line] = *position;
    if (frame.units.degrees || frame.epsg != 0) {
      ASSIGN_OR_RETURN(at, Locate(line, {at.imag(), at.real()}));
      continue;
    }
    at *= frame.units.metres;
    if (!(std::max(std::abs(at.real()), std::abs(at.imag())) <= kMaxCoordinate))
      return source.Error(line, absl::StrCat("a coordinate is beyond ", kMaxCoordinate, " m"));
  }
  return absl::OkStatus();
}

absl::Status Reading::SetCourse(std::vector<v1::Waypoint> waypoints, bool is_logged) {
  if (waypoints.size() < 2) {
    return source.Error(0, absl::StrCat("it has ", Counted(waypoints.size(), "waypoint"),
                                        "; a course needs at least two"));
  }
  const std::optional<double> needed = TrackTolerance(
      plane::AllAt(waypoints),
      {.is_logged = is_logged, .is_geographic = result.request.map().has_geodetic_origin()});
  result.options_used.insert("lap");
  if (options.lap && plane::At(waypoints.front()) != plane::At(waypoints.back())) {
    if (waypoints.back().width() == 0) waypoints.back().set_width(waypoints.end()[-2].width());
    waypoints.push_back(waypoints.front());
  }
  v1::Mission& mission = *result.request.mutable_mission();
  if (waypoints[0].width() > 0 || options.width) {
    for (v1::Waypoint& waypoint : waypoints) {
      if (waypoint.width() > 0) continue;
      waypoint.set_width(options.width.value_or(0));
      result.options_used.insert("width");
    }
    // The jitter of a standing receiver would make legs that run to and fro.
    if (needed && result.options_used.contains("width"))
      Thin(waypoints, std::min(*needed, options.width.value_or(0) / 4));
    for (v1::Waypoint& waypoint : waypoints)
      *mission.mutable_corridor()->add_waypoints() = std::move(waypoint);
    return absl::OkStatus();
  }

  const bool has_limits = std::ranges::any_of(waypoints, &v1::Waypoint::has_speed_limit);
  source.Warn(0,
              absl::StrCat("it gives no widths, so its points are a start, via points and a goal",
                           has_limits ? ", without speed limits" : "",
                           "; --width makes a corridor of them"));
  if (needed && !options.via_tolerance) {
    mission.set_via_tolerance(*needed);
    source.Warn(0, absl::StrCat("it is taken for a recorded track, whose points are passed within ",
                                *needed, " m; --via-tolerance changes that"));
  }
  Thin(waypoints, needed ? std::min(*needed, options.via_tolerance.value_or(*needed)) : 0);
  result.starts_on_course = true;
  plane::Put(plane::At(waypoints.front()), result.request.mutable_start());
  plane::Put(plane::At(waypoints.back()), mission.mutable_goal());
  for (size_t i = 1; i + 1 < waypoints.size(); ++i)
    plane::Put(plane::At(waypoints[i]), mission.add_via());
  return absl::OkStatus();
}

Loaded Reading::Finish() && {
  std::ranges::copy(source.warnings(), std::back_inserter(result.warnings));
  return std::move(result);
}

}  // namespace fairway::formats

#include "fairway/client/command/inputs.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "fairway/client/command/outcome.h"
#include "fairway/client/command/profile_flags.h"
#include "fairway/client/formats/degrees.h"
#include "fairway/client/formats/messages.h"
#include "fairway/client/formats/numbers.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::command {

using formats::LatLon;

FlagGroup MapFlags() {
  return {"The site; all of its maps apply together",
          {{"map", "FILE...", "a map in any format"},
           {"boundary", "FILE...", "polygons to stay inside, such as a field"},
           {"keep-out", "FILE...", "a keep-out mask of Nav2, or shapes to stay out of"},
           {"speed-mask", "FILE...", "a speed mask of Nav2"},
           {"speed-percent", "BASE,MULTIPLIER", "its limits, in % of --max-speed; default 100,-1"},
           {"speed-absolute", "BASE,MULTIPLIER", "or its limits in m/s"}}};
}

FlagGroup SiteFlags() {
  FlagGroup group = MapFlags();
  group.flags.insert(group.flags.begin() + 1, {"map-id", "ID", "a map that the server has"});
  return group;
}

FlagGroup StartFlags() {
  return {"The start",
          {{"from", "POSE", "X,Y or 51.82N,5.86E, then perhaps a heading: 2,3,90deg"},
           {"start-speed", "M/S", "negative in reverse"}}};
}

FlagGroup MissionFlags() {
  return {"The mission",
          {{"to", "POSE", "X,Y or 51.82N,5.86E, then perhaps a heading: 2,3,1.57"},
           {"via", "POINT...", "pass here first; may be repeated"},
           {"via-tolerance", "M", "pass each via point within this; default: through it"},
           {"approach-distance", "M", "end with so much of a straight line, as for docking"},
           {"may-stop-to-turn", "", "a plan may stop and turn on the spot on its way"},
           {"course", "FILE", "a course in any format"},
           {"method", "NAME", "default, voronoi-bezier, composite-bezier, g3-roadmap, ..."},
           {"goal-tolerance", "M", "default 0.1"},
           {"heading-tolerance", "ANGLE", "in radians, or as in 2deg; default 0.1"}}};
}

Inputs::Inputs(const Arguments& arguments, const std::string& map_id)
    : arguments_(arguments), map_id_(arguments.Text("map-id", map_id)) {}

absl::Status Inputs::CheckIsInMetres(const std::string& flag, const std::string& text,
                                     plane::Vec point) {
  // A stored map is fetched for its origin only if the numbers are finer than metres need to be.
  const plane::Vec centimetres = point * 100.0;
  const bool is_fine = std::abs(std::remainder(centimetres.real(), 1)) +
                           std::abs(std::remainder(centimetres.imag(), 1)) >
                       1e-6;
  const std::optional<LatLon> origin = is_fine ? Origin().value_or(origin_) : origin_;
  if (formats::LikeDegrees({point}, origin) != formats::Likeness::kSurely) return absl::OkStatus();
  const bool is_north_first =
      std::abs(point.real() - origin->latitude) <= std::abs(point.imag() - origin->latitude);
  const LatLon place =
      is_north_first ? LatLon{point.real(), point.imag()} : LatLon{point.imag(), point.real()};
  return UsageError(absl::StrCat(
      "--", flag, " is ", formats::Quoted(text), ", which looks like degrees on this map; write ",
      formats::PlaceText(place), " if it is, or ", formats::ExactNumber(point.real()), "m,",
      formats::ExactNumber(point.imag()), "m for metres"));
}

absl::Status Inputs::ReadPose(const std::string& flag, const std::string& text, v1::Pose& pose) {
  const std::vector<std::string> parts = absl::StrSplit(text, ',');
  absl::Status wrong = UsageError(absl::StrCat(
      "--", flag, " is ", formats::Quoted(text), "; it must be like 2.5,3 or 51.82N,5.86E",
      flag == "via" ? "" : ", with perhaps a heading: 2.5,3,90deg"));
  if (parts.size() < 2 || parts.size() > (flag == "via" ? 2 : 3)) return wrong;
  pose.Clear();
  if (parts.size() == 3) {
    const std::optional<double> heading = formats::ParseAngle(parts[2]);
    if (!heading) return wrong;
    pose.set_heading(*heading);
  }
  const std::optional<double> x = formats::ParseNumber(absl::StripSuffix(parts[0], "m"), '.');
  const std::optional<double> y = formats::ParseNumber(absl::StripSuffix(parts[1], "m"), '.');
  if (x && y) {
    plane::Put({*x, *y}, &pose);
    return parts[0].ends_with('m') ? absl::OkStatus() : CheckIsInMetres(flag, text, {*x, *y});
  }
  const std::optional<LatLon> place = ParseLatLon(parts[0], parts[1]);
  if (!place) return wrong;
  RETURN_IF_ERROR(Origin().status());
  if (!origin_ && frame_is_set_) {
    return UsageError("--" + flag +
                      " is in latitude and longitude, but the map is not tied to the Earth; "
                      "--origin says where its (0, 0) is");
  }
  origin_ = origin_.value_or(*place);
  const absl::StatusOr<plane::Vec> point = formats::Project(*origin_, *place);
  if (!point.ok()) return UsageError(absl::StrCat("--", flag, ": ", point.status().message()));
  plane::Put(*point, &pose);
  return absl::OkStatus();
}

absl::Status Inputs::ApplyMissionFlags() {
  v1::Mission mission = request().mission();
  if (arguments_.Has("to"))
    RETURN_IF_ERROR(ReadPose("to", arguments_.Text("to"), *mission.mutable_goal()));
  if (arguments_.Has("via") && !mission.via().empty()) {
    Warn("--via takes the place of the file's " +
         formats::Counted(mission.via_size(), "via point"));
    mission.clear_via();
  }
  for (const std::string& text : arguments_.All("via")) {
    v1::Pose via;
    RETURN_IF_ERROR(ReadPose("via", text, via));
    plane::Put(plane::At(via), mission.add_via());
  }
  if (arguments_.Has("method")) {
    const auto* method =
        formats::FindEnumValue(*v1::Method_descriptor(), arguments_.Text("method"));
    if (method == nullptr) {
      return arguments_.Wrong("method",
                              "default, voronoi-bezier, composite-bezier, g3-roadmap, "
                              "corridor-segments or corridor-corners");
    }
    mission.set_method(static_cast<v1::Method>(method->number()));
  }
  ASSIGN_OR_RETURN(const auto tolerance, arguments_.Number("goal-tolerance"));
  if (tolerance) mission.set_goal_tolerance(*tolerance);
  ASSIGN_OR_RETURN(const auto via_tolerance, arguments_.Number("via-tolerance"));
  if (via_tolerance) mission.set_via_tolerance(*via_tolerance);
  ASSIGN_OR_RETURN(const auto approach, arguments_.Number("approach-distance"));
  if (approach) mission.set_approach_distance(*approach);
  if (arguments_.Has("may-stop-to-turn")) mission.set_may_stop_to_turn(true);
  if (arguments_.Has("heading-tolerance")) {
    mission.set_heading_tolerance(
        formats::ParseAngle(arguments_.Text("heading-tolerance")).value_or(-1));
    if (mission.heading_tolerance() < 0)
      return arguments_.Wrong("heading-tolerance", "like 0.1 or 5deg");
  }
  if (mission.ByteSizeLong() > 0) *request().mutable_mission() = std::move(mission);
  return absl::OkStatus();
}

absl::Status Inputs::ApplyFlags() {
  for (const auto& [flag, end] : {std::pair("from", "first"), {"to", "last"}}) {
    if (arguments_.Has(flag) && loaded_.starts_on_course)
      Warn(absl::StrCat("--", flag, " takes the place of the course's ", end, " point"));
  }
  if (arguments_.Has("from"))
    RETURN_IF_ERROR(ReadPose("from", arguments_.Text("from"), *request().mutable_start()));
  ASSIGN_OR_RETURN(const auto speed, arguments_.Number("start-speed", -plane::kInfinity));
  if (speed) request().set_start_speed(*speed);
  RETURN_IF_ERROR(ApplyMissionFlags());
  v1::VehicleProfile profile = request().profile();
  RETURN_IF_ERROR(ApplyProfileFlags(arguments_, profile));
  if (profile.ByteSizeLong() > 0 || request().has_profile())
    *request().mutable_profile() = std::move(profile);
  const plane::Points ends = formats::EndsOf(request());
  if (!origin_ && arguments_.Has("from") && arguments_.Has("to") &&
      formats::LikeDegrees(ends, std::nullopt) == formats::Likeness::kSurely) {
    Warn(
        "--from and --to are taken as metres, and are under 5 cm apart; degrees are written as in "
        "51.82N,5.86E");
  }
  return FinishMap();
}

}  // namespace fairway::command

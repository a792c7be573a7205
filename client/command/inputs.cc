#include "fairway/client/command/inputs.h"

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "fairway/client/command/commands.h"
#include "fairway/client/command/outcome.h"
#include "fairway/client/command/profile_flags.h"
#include "fairway/client/formats/messages.h"
#include "fairway/client/formats/numbers.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::command {
namespace {

using formats::Format;
using formats::LatLon;
using formats::Purpose;

constexpr std::pair<absl::string_view, Format> kFormats[] = {
    {"request", Format::kRequest},   {"ros", Format::kRosMap},  {"geojson", Format::kGeoJson},
    {"rddf", Format::kRddf},         {"discs", Format::kDiscs}, {"waypoints", Format::kWaypoints},
    {"movingai", Format::kMovingAi}, {"tpcap", Format::kTpcap}};

// Reads "51.8N" and "5.9E", in either order.
std::optional<LatLon> ParseLatLon(absl::string_view first, absl::string_view second) {
  std::optional<double> latitude;
  std::optional<double> longitude;
  for (absl::string_view text : {formats::Trim(first), formats::Trim(second)}) {
    const char side = text.empty() ? ' ' : absl::ascii_toupper(text.back());
    text = absl::StripSuffix(text.substr(0, text.size() - 1), "°");
    const double degrees = formats::ParseNumber(text, '.').value_or(-1);
    if (degrees < 0) return std::nullopt;
    if (side == 'N' || side == 'S') latitude = side == 'N' ? degrees : -degrees;
    if (side == 'E' || side == 'W') longitude = side == 'E' ? degrees : -degrees;
  }
  if (!latitude || !longitude || std::abs(*latitude) > 90 || std::abs(*longitude) > 180)
    return std::nullopt;
  return LatLon{*latitude, *longitude};
}

absl::StatusOr<formats::LoadOptions> FileOptions(const Arguments& arguments) {
  formats::LoadOptions options{.lap = arguments.Has("lap"),
                               .obstacles_where = arguments.All("where"),
                               .boundary_where = arguments.All("boundary-where"),
                               .route_where = arguments.All("route-where")};
  ASSIGN_OR_RETURN(options.width, arguments.Number("width", 1e-6));
  for (const auto& [name, format] : kFormats) {
    if (name == formats::FoldName(arguments.Text("input-format"))) options.format = format;
  }
  if (arguments.Has("input-format") && !options.format) {
    return arguments.Wrong("input-format",
                           "request, ros, geojson, rddf, discs, waypoints, movingai or tpcap");
  }
  if (arguments.Text("decimal") == "point") options.decimal_mark = '.';
  if (arguments.Text("decimal") == "comma") options.decimal_mark = ',';
  if (arguments.Has("decimal") && options.decimal_mark == 0)
    return arguments.Wrong("decimal", "point or comma");
  return options;
}

bool Differ(const std::optional<LatLon>& known, LatLon origin) {
  return known && (origin.latitude != known->latitude || origin.longitude != known->longitude);
}

absl::Status NotOnEarth(const std::string& what) {
  return UsageError(what +
                    " is in latitude and longitude, but the map is not tied to the Earth; "
                    "--origin says where its (0, 0) is");
}

}  // namespace

FlagGroup SiteFlags() {
  return {"The site",
          {{"map", "FILE", "a map in any format"}, {"map-id", "ID", "a map that the server has"}}};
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

FlagGroup FileFlags() {
  return {
      "Reading files",
      {{"input-format", "NAME", "request, ros, geojson, rddf, discs, waypoints, movingai, tpcap"},
       {"decimal", "point|comma", "for a table whose numbers do not show it"},
       {"origin", "PLACE", "where (0, 0) is on the Earth: 51.82N,5.86E"},
       {"width", "M", "of a course that gives none"},
       {"lap", "", "the course returns to its first waypoint"},
       {"where", "FILTER...", "GeoJSON obstacles: KEY, KEY=VALUE or KEY!=VALUE"},
       {"boundary-where", "FILTER...", "the GeoJSON boundary; default role=boundary"},
       {"route-where", "FILTER...", "the GeoJSON route; default role=route"}}};
}

Inputs::Inputs(const Arguments& arguments, const std::string& map_id)
    : arguments_(arguments), map_id_(arguments.Text("map-id", map_id)) {}

absl::StatusOr<std::optional<LatLon>> Inputs::Origin() {
  if (!map_id_.empty() && !frame_is_set_) {
    ASSIGN_OR_RETURN(const client::Client client, Connect(arguments_));
    ASSIGN_OR_RETURN(const v1::GetMapResponse stored, client.GetMap(map_id_));
    if (stored.map().has_geodetic_origin()) {
      const LatLon own = formats::LatLonOf(stored.map().geodetic_origin());
      if (Differ(origin_, own)) return UsageError("--origin differs from that of the stored map");
      origin_ = own;
    }
    frame_is_set_ = true;
  }
  return origin_;
}

absl::StatusOr<formats::Loaded> Inputs::ReadFile(const std::string& file, Purpose purpose) {
  ASSIGN_OR_RETURN(formats::LoadOptions options, FileOptions(arguments_));
  ASSIGN_OR_RETURN(options.origin, Origin());
  options.purpose = purpose;
  absl::StatusOr<formats::Loaded> loaded = formats::Load(file, options);
  RETURN_IF_ERROR(AboutFile(loaded.status()));
  for (const std::string& warning : loaded->warnings) Note("warning: " + warning);

  const v1::Map& map = loaded->request.map();
  if (purpose == Purpose::kMap && !formats::HasMap(loaded->request)) {
    return ExitWith(
        Exit::kFile,
        absl::StrCat(file, ": it has no map",
                     loaded->request.has_mission() ? "; a course goes with --course" : ""));
  }
  if (purpose == Purpose::kCourse && formats::HasGeometry(map) && file != arguments_.Text("map")) {
    Note("warning: " + file + ": only its course is used, not its obstacles or boundary");
  }
  if (map.has_geodetic_origin()) {
    const LatLon own = formats::LatLonOf(map.geodetic_origin());
    if (frame_is_set_ && !origin_) return NotOnEarth(file);
    if (Differ(origin_, own)) {
      return ExitWith(Exit::kFile,
                      file + ": its geodetic_origin differs from that of the map or of --origin");
    }
    origin_ = own;
  }
  frame_is_set_ = frame_is_set_ || formats::HasGeometry(map);
  return loaded;
}

absl::Status Inputs::ReadFiles(const std::string& file, Purpose purpose) {
  if (arguments_.Has("map") && arguments_.Has("map-id"))
    return UsageError("give --map or --map-id, not both");
  if (arguments_.Has("origin")) {
    const std::pair<std::string, std::string> parts =
        absl::StrSplit(arguments_.Text("origin"), absl::MaxSplits(',', 1));
    origin_ = ParseLatLon(parts.first, parts.second);
    if (!origin_)
      return arguments_.Wrong("origin", "a latitude and a longitude, as in 51.82N,5.86E");
  }

  // The map comes first, because it sets the frame.
  formats::Loaded map;
  if (arguments_.Has("map")) {
    ASSIGN_OR_RETURN(map, ReadFile(arguments_.Text("map"), Purpose::kMap));
  }
  if (!file.empty()) {
    ASSIGN_OR_RETURN(loaded_, ReadFile(file, purpose));
  }
  if (arguments_.Has("map")) {
    *request().mutable_map() = std::move(*map.request.mutable_map());
    loaded_.format = map.format;
  }
  if (!map_id_.empty()) request().set_map_id(map_id_);
  map_id_ = request().map_id();

  if (arguments_.Has("course")) {
    ASSIGN_OR_RETURN(const formats::Loaded course,
                     ReadFile(arguments_.Text("course"), Purpose::kCourse));
    if (!course.request.has_mission())
      return ExitWith(Exit::kFile, arguments_.Text("course") + ": it has no course");
    v1::Mission& mission = *request().mutable_mission();
    mission.clear_corridor();
    mission.clear_via();
    if (course.request.mission().has_goal()) mission.clear_goal();
    mission.MergeFrom(course.request.mission());
    if (course.request.has_start() && !request().has_start())
      *request().mutable_start() = course.request.start();
  }
  if (arguments_.Has("profile")) {
    ASSIGN_OR_RETURN(*request().mutable_profile(), ReadProfile(arguments_.Text("profile")));
  }
  return absl::OkStatus();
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
  const std::optional<double> x = formats::ParseNumber(parts[0], '.');
  const std::optional<double> y = formats::ParseNumber(parts[1], '.');
  if (x && y) {
    plane::Put({*x, *y}, &pose);
    return absl::OkStatus();
  }
  const std::optional<LatLon> place = ParseLatLon(parts[0], parts[1]);
  if (!place) return wrong;
  RETURN_IF_ERROR(Origin().status());
  if (!origin_ && frame_is_set_) return NotOnEarth("--" + flag);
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
  if (arguments_.Has("via")) mission.clear_via();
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
  if (arguments_.Has("from"))
    RETURN_IF_ERROR(ReadPose("from", arguments_.Text("from"), *request().mutable_start()));
  ASSIGN_OR_RETURN(const auto speed, arguments_.Number("start-speed", -plane::kInfinity));
  if (speed) request().set_start_speed(*speed);
  RETURN_IF_ERROR(ApplyMissionFlags());
  v1::VehicleProfile profile = request().profile();
  RETURN_IF_ERROR(ApplyProfileFlags(arguments_, profile));
  if (profile.ByteSizeLong() > 0 || request().has_profile())
    *request().mutable_profile() = std::move(profile);
  if (origin_ && !request().has_map_id()) {
    formats::PutLatLon(*origin_, request().mutable_map()->mutable_geodetic_origin());
  }
  return absl::OkStatus();
}

}  // namespace fairway::command

#include "fairway/client/command/file_flags.h"

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "fairway/client/command/outcome.h"
#include "fairway/client/formats/numbers.h"
#include "fairway/client/formats/text.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::command {
namespace {

using formats::Format;
using formats::LatLon;

constexpr std::pair<absl::string_view, Format> kFormats[] = {
    {"request", Format::kRequest},   {"ros", Format::kRosMap},  {"geojson", Format::kGeoJson},
    {"rddf", Format::kRddf},         {"discs", Format::kDiscs}, {"waypoints", Format::kWaypoints},
    {"movingai", Format::kMovingAi}, {"tpcap", Format::kTpcap}};

constexpr std::pair<absl::string_view, formats::Units> kUnits[] = {
    {"m", {}},
    {"metres", {}},
    {"meters", {}},
    {"mm", {.metres = 0.001}},
    {"cm", {.metres = 0.01}},
    {"in", {.metres = formats::kFoot / 12}},
    {"ft", {.metres = formats::kFoot}},
    {"degrees", {.degrees = true}}};

absl::Status ReadFrame(const Arguments& arguments, formats::LoadOptions& options) {
  for (const auto& [name, units] : kUnits) {
    if (name == formats::FoldName(arguments.Text("units"))) options.units = units;
  }
  if (arguments.Has("units") && !options.units)
    return arguments.Wrong("units", "m, mm, cm, in, ft or degrees");
  if (!arguments.Has("crs")) return absl::OkStatus();
  if (options.units) return UsageError("give --units or --crs, not both");
  const std::string crs = formats::FoldName(arguments.Text("crs"));
  if (!absl::SimpleAtoi(absl::StripPrefix(crs, "epsg:"), &options.epsg) || options.epsg <= 0)
    return arguments.Wrong("crs", "an EPSG code, as in EPSG:25832");
  return absl::OkStatus();
}

}  // namespace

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
                               .route_where = arguments.All("route-where"),
                               .zone_where = arguments.All("zone-where")};
  RETURN_IF_ERROR(ReadFrame(arguments, options));
  ASSIGN_OR_RETURN(options.via_tolerance, arguments.Number("via-tolerance"));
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

FlagGroup FileFlags() {
  return {
      "Reading files",
      {{"input-format", "NAME", "request, ros, geojson, rddf, discs, waypoints, movingai, tpcap"},
       {"decimal", "point|comma", "for a table whose numbers do not show it"},
       {"units", "UNIT", "of coordinates in doubt: m, mm, cm, in, ft or degrees"},
       {"crs", "EPSG:CODE", "of projected coordinates whose file does not say"},
       {"origin", "PLACE", "where (0, 0) is on the Earth: 51.82N,5.86E"},
       {"width", "M", "of a course that gives none"},
       {"lap", "", "the course returns to its first waypoint"},
       {"where", "FILTER...", "features that are obstacles: KEY, KEY=VALUE or KEY!=VALUE"},
       {"boundary-where", "FILTER...", "the boundary; default role=boundary"},
       {"route-where", "FILTER...", "the route; default role=route"},
       {"zone-where", "FILTER...", "the zones; default role=zone"}}};
}

absl::StatusOr<formats::SpeedScale> SpeedScaleOf(const Arguments& arguments,
                                                 std::optional<double> max_speed) {
  const bool is_absolute = arguments.Has("speed-absolute");
  if (is_absolute && arguments.Has("speed-percent"))
    return UsageError("give --speed-percent or --speed-absolute, not both");
  formats::SpeedScale scale;
  const std::string flag = is_absolute ? "speed-absolute" : "speed-percent";
  if (arguments.Has(flag)) {
    const std::vector<std::string> parts = absl::StrSplit(arguments.Text(flag), ',');
    const std::optional<double> base = formats::ParseNumber(parts.front(), '.');
    const std::optional<double> multiplier = formats::ParseNumber(parts.back(), '.');
    if (parts.size() != 2 || !base || !multiplier)
      return arguments.Wrong(flag, "the speed filter's BASE,MULTIPLIER");
    scale = {*base, *multiplier};
  }
  if (is_absolute) return scale;
  if (!max_speed) return UsageError("the speed mask is in percent; --max-speed says of what");
  scale.full_speed = max_speed;
  return scale;
}

}  // namespace fairway::command

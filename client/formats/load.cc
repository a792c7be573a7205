#include "fairway/client/formats/load.h"

#include <filesystem>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "fairway/client/formats/files.h"
#include "fairway/client/formats/image.h"
#include "fairway/client/formats/messages.h"
#include "fairway/client/formats/readers.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::formats {
namespace {

// Takes the member called `name` out of `object`. A null node if there is none.
Node Extract(Node& object, absl::string_view name) {
  const auto found =
      std::ranges::find(object.items, name, [](auto& item) { return FoldName(item.key); });
  if (found == object.items.end()) return {};
  Node member = std::move(*found);
  object.items.erase(found);
  return member;
}

// Reads the file that `name` names as a map or a course, and merges it into the request.
absl::Status Include(const Node& name, Purpose purpose, Reading& reading) {
  if (!reading.options.may_name_files) {
    return reading.source.Error(name.line, "a file that another names cannot name another file");
  }
  v1::PlanRequest& request = reading.result.request;
  LoadOptions options = reading.options;
  options.format.reset();
  options.purpose = purpose;
  options.may_name_files = false;
  if (request.map().has_geodetic_origin())
    options.origin = LatLonOf(request.map().geodetic_origin());
  const auto folder = std::filesystem::absolute(reading.source.name()).parent_path();
  ASSIGN_OR_RETURN(
      Loaded part,
      Load((folder / name.text).lexically_proximate(std::filesystem::current_path()), options));
  std::ranges::move(part.warnings, std::back_inserter(reading.result.warnings));

  const bool is_map = purpose == Purpose::kMap;
  if (is_map ? !HasMap(part.request) : !part.request.mission().has_corridor()) {
    return reading.source.Error(name.line, absl::StrCat(Quoted(name.text), " has no ",
                                                        is_map ? "map" : "course with widths"));
  }
  if (is_map) {
    reading.map() = std::move(*part.request.mutable_map());
    return absl::OkStatus();
  }
  const bool chose_origin = part.request.map().has_geodetic_origin() && !options.origin;
  if (chose_origin && request.has_map_id()) {
    return reading.source.Error(name.line,
                                "the course is in latitude and longitude; name the map with "
                                "--map-id, so that its origin is known first");
  }
  if (chose_origin && request.has_map()) {
    return reading.source.Error(name.line,
                                "the course is in latitude and longitude, but the map is not tied "
                                "to the Earth; --origin says where its (0, 0) is");
  }
  *request.mutable_mission()->mutable_corridor() = part.request.mission().corridor();
  if (part.request.map().has_geodetic_origin() && !request.has_map_id()) {
    *reading.map().mutable_geodetic_origin() = part.request.map().geodetic_origin();
  }
  return absl::OkStatus();
}

// The request, or the part of it, that has the most of the document's fields.
google::protobuf::Message& BestFit(const Node& root, v1::PlanRequest& request) {
  const auto fit = [&](const google::protobuf::Descriptor* type) {
    return std::ranges::count_if(root.items,
                                 [&](auto& item) { return FindField(*type, item.key); });
  };
  const auto map = fit(v1::Map::descriptor());
  const auto mission = fit(v1::Mission::descriptor());
  const auto profile = fit(v1::VehicleProfile::descriptor());
  const auto best = std::max({map, mission, profile});
  if (fit(v1::PlanRequest::descriptor()) > 0 || best == 0) return request;
  if (best == map) return *request.mutable_map();
  if (best == mission) return *request.mutable_mission();
  return *request.mutable_profile();
}

absl::Status ReadRequest(Node root, Reading& reading) {
  const Node simulation = Extract(root, "simulation");
  const Node* map = root.Find("map");
  const Node map_file = map != nullptr && map->is_scalar() ? Extract(root, "map") : Node();
  Node course_file;
  for (Node& mission : root.items) {
    const Node* corridor = FoldName(mission.key) == "mission" ? mission.Find("corridor") : nullptr;
    if (corridor != nullptr && corridor->is_scalar()) course_file = Extract(mission, "corridor");
  }

  v1::PlanRequest& request = reading.result.request;
  RETURN_IF_ERROR(ReadMessage(reading.source, root, "", BestFit(root, request)));
  if (simulation.kind != Node::Kind::kNull) {
    RETURN_IF_ERROR(
        ReadMessage(reading.source, simulation, "simulation", reading.result.simulation));
  }
  const v1::OccupancyGrid& grid = request.map().grid();
  if (request.map().has_grid() &&
      (grid.cells().empty() || grid.cells().size() != uint64_t{grid.width()} * grid.height())) {
    return reading.source.Error(
        0, absl::StrCat("the grid is ", grid.width(), " x ", grid.height(), ", but has ",
                        Counted(grid.cells().size(), "cell")));
  }
  if (map_file.is_scalar() && request.has_map_id()) {
    return reading.source.Error(map_file.line, "map and map_id exclude each other");
  }
  if (map_file.is_scalar()) RETURN_IF_ERROR(Include(map_file, Purpose::kMap, reading));
  if (course_file.is_scalar()) RETURN_IF_ERROR(Include(course_file, Purpose::kCourse, reading));
  return absl::OkStatus();
}

absl::Status ReadDocument(bool json, Reading& reading) {
  ASSIGN_OR_RETURN(Node root, json ? ParseJson(reading.source) : ParseYaml(reading.source));
  reading.result.format = reading.options.format.value_or(IsGeoJson(root)  ? Format::kGeoJson
                                                          : IsRosMap(root) ? Format::kRosMap
                                                                           : Format::kRequest);
  if (reading.result.format == Format::kGeoJson) return ReadGeoJson(root, reading);
  if (reading.result.format == Format::kRosMap) return ReadRosMap(root, reading);
  return ReadRequest(std::move(root), reading);
}

absl::Status ReadTable(Reading& reading) {
  ASSIGN_OR_RETURN(const Table table, Table::Parse(reading.source, reading.options.decimal_mark));
  std::optional<Format> format = reading.options.format;
  if (!format && absl::EndsWithIgnoreCase(reading.source.name(), ".rddf")) format = Format::kRddf;
  if (!format && !HasHeader(table)) {
    if (IsRddf(table)) format = Format::kRddf;
    if (!format && IsTpcap(table)) format = Format::kTpcap;
  }
  if (format == Format::kRddf) return ReadRddf(table, reading);
  if (format == Format::kTpcap) return ReadTpcap(table, reading);
  return ReadColumns(table, reading);
}

// Whether the first line that is not a comment starts like YAML: "---", or a key and a colon.
bool StartsLikeYaml(absl::string_view text) {
  for (absl::string_view line : absl::StrSplit(text, '\n')) {
    line = Trim(line);
    if (line.empty() || line[0] == '#') continue;
    const size_t end = line.find_first_of(": ,;\t");
    return line == "---" || absl::StartsWith(line, "%YAML") ||
           (end != line.npos && line[end] == ':');
  }
  return false;
}

absl::Status Read(Reading& reading) {
  const Source& source = reading.source;
  const std::optional<Format> format = reading.options.format;
  const absl::string_view text = Trim(source.text());
  if (text.empty()) return source.Error(0, "it is empty");
  if (format == Format::kMovingAi || (!format && IsMovingAi(source))) return ReadMovingAi(reading);

  const std::string extension =
      absl::AsciiStrToLower(std::filesystem::path(source.name()).extension().string());
  if (!format && extension == ".scen") {
    return source.Error(0,
                        "it is a list of Moving AI queries; give the .map file, --from and --to");
  }
  const bool yaml = extension == ".yaml" || extension == ".yml";
  const bool table = extension == ".csv" || extension == ".tsv" || extension == ".rddf";
  const bool json = !yaml && (text[0] == '{' || absl::EndsWith(extension, "json"));
  const bool document =
      format ? format == Format::kRequest || format == Format::kRosMap || format == Format::kGeoJson
             : yaml || json;
  if (document) return ReadDocument(json, reading);
  if (format || table || !StartsLikeYaml(text)) return ReadTable(reading);
  // A title such as "Route: north field" starts like YAML too.
  const absl::StatusOr<Table> rows = Table::Parse(source, reading.options.decimal_mark);
  const bool titled = rows.ok() && (HasHeader(*rows) || IsRddf(*rows));
  return titled ? ReadTable(reading) : ReadDocument(/*json=*/false, reading);
}

}  // namespace

absl::StatusOr<plane::Vec> Reading::Locate(int line, LatLon place) {
  if (!map().has_geodetic_origin()) {
    PutLatLon(options.origin.value_or(place), map().mutable_geodetic_origin());
  }
  absl::StatusOr<plane::Vec> point = Project(LatLonOf(map().geodetic_origin()), place);
  return point.ok() ? point : source.Error(line, point.status().message());
}

absl::Status Reading::SetCourse(std::vector<v1::Waypoint> waypoints) {
  if (waypoints.size() < 2) {
    return source.Error(0, absl::StrCat("it has ", Counted(waypoints.size(), "waypoint"),
                                        "; a course needs at least two"));
  }
  if (options.lap && plane::At(waypoints.front()) != plane::At(waypoints.back())) {
    if (waypoints.back().width() == 0) waypoints.back().set_width(waypoints.end()[-2].width());
    waypoints.push_back(waypoints.front());
  }
  v1::Mission& mission = *result.request.mutable_mission();
  if (waypoints[0].width() > 0 || options.width) {
    for (v1::Waypoint& waypoint : waypoints) {
      if (waypoint.width() == 0) waypoint.set_width(options.width.value_or(0));
      *mission.mutable_corridor()->add_waypoints() = std::move(waypoint);
    }
    return absl::OkStatus();
  }
  source.Warn(0,
              absl::StrCat("it gives no widths, so its points are a start, via points and a goal",
                           waypoints[0].has_speed_limit() ? ", without speed limits" : "",
                           "; --width makes a corridor of them"));
  plane::Put(plane::At(waypoints.front()), result.request.mutable_start());
  plane::Put(plane::At(waypoints.back()), mission.mutable_goal());
  for (size_t i = 1; i + 1 < waypoints.size(); ++i)
    plane::Put(plane::At(waypoints[i]), mission.add_via());
  return absl::OkStatus();
}

bool HasGeometry(const v1::Map& map) {
  return map.has_boundary() || map.has_grid() || !map.obstacles().empty() || !map.zones().empty();
}

bool HasMap(const v1::PlanRequest& request) {
  return request.has_map() && (HasGeometry(request.map()) || !request.has_mission());
}

absl::StatusOr<Loaded> LoadBytes(const std::string& path, std::string bytes,
                                 const LoadOptions& options) {
  if (IsImage(bytes)) {
    return absl::InvalidArgumentError(
        path + ": an image has no scale or origin; give the YAML file that names it");
  }
  ASSIGN_OR_RETURN(Source source, Source::Decode(path, std::move(bytes)));
  Reading reading{std::move(source), options};
  RETURN_IF_ERROR(Read(reading));
  std::ranges::copy(reading.source.warnings(), std::back_inserter(reading.result.warnings));
  return std::move(reading.result);
}

absl::StatusOr<Loaded> Load(const std::string& path, const LoadOptions& options) {
  ASSIGN_OR_RETURN(std::string bytes, ReadFile(path));
  return LoadBytes(path == "-" ? "standard input" : path, std::move(bytes), options);
}

}  // namespace fairway::formats

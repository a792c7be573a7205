// Fairway's own requests and scenarios, in JSON or YAML.

#include <filesystem>

#include "absl/strings/str_cat.h"
#include "fairway/client/formats/layers.h"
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

// Reads the file that `name` names, in the frame of what has been read so far.
absl::StatusOr<Loaded> Include(const Node& name, Purpose purpose,
                               const std::optional<LatLon>& origin, Reading& reading) {
  if (!reading.options.may_name_files)
    return reading.source.Error(name.line, "a file that another names cannot name another file");
  LoadOptions options = reading.options;
  options.format.reset();
  options.purpose = purpose;
  options.may_name_files = false;
  if (origin) options.origin = origin;
  const auto folder = std::filesystem::absolute(reading.source.name()).parent_path();
  ASSIGN_OR_RETURN(
      Loaded part,
      Load((folder / name.text).lexically_proximate(std::filesystem::current_path()), options));
  std::ranges::move(part.warnings, std::back_inserter(reading.result.warnings));
  reading.result.options_used.merge(part.options_used);

  const bool is_map = purpose == Purpose::kMap;
  if (is_map ? !HasMap(part.request) : !part.request.mission().has_corridor()) {
    return reading.source.Error(name.line, absl::StrCat(Quoted(name.text), " has no ",
                                                        is_map ? "map" : "course with widths"));
  }
  return part;
}

std::optional<LatLon> OriginOf(const v1::Map& map) {
  return map.has_geodetic_origin() ? std::optional(LatLonOf(map.geodetic_origin())) : std::nullopt;
}

void WarnOfUnused(const Node& name, const Loaded& part, const std::set<std::string>& used,
                  Source& source) {
  const std::string unused = UnusedParts(part, used);
  if (!unused.empty())
    source.Warn(name.line, absl::StrCat(Quoted(name.text), " is read without ", unused));
}

absl::Status IncludeMaps(absl::Span<const Node> names, const Node& course, Reading& reading) {
  std::vector<Layer> layers;
  std::optional<LatLon> origin;
  for (const Node& name : names) {
    ASSIGN_OR_RETURN(Loaded part, Include(name, Purpose::kMap, origin, reading));
    const std::optional<LatLon> own = OriginOf(part.request.map());
    if (own && !layers.empty() && own != (origin ? origin : reading.options.origin)) {
      return reading.source.Error(
          name.line, absl::StrCat(Quoted(name.text),
                                  " is tied to the Earth, and the maps before it are not, or at "
                                  "another origin; --origin says where (0, 0) is"));
    }
    if (own) origin = own;
    WarnOfUnused(name, part, {"map", name.text == course.text ? "mission" : ""}, reading.source);
    layers.push_back(TakeLayer(name.text, part));
  }
  absl::StatusOr<Layer> all = Combine(std::move(layers), reading.result.warnings);
  if (!all.ok()) return reading.source.Error(names[0].line, all.status().message());
  reading.map() = std::move(all->map);
  reading.result.plain_polygons = std::move(all->plain_polygons);
  return absl::OkStatus();
}

absl::Status IncludeCourse(const Node& name, absl::Span<const Node> maps, Reading& reading) {
  v1::PlanRequest& request = reading.result.request;
  const std::optional<LatLon> origin = OriginOf(request.map());
  ASSIGN_OR_RETURN(const Loaded part, Include(name, Purpose::kCourse, origin, reading));
  const bool is_a_map = std::ranges::count(maps, name.text, &Node::text) > 0;
  WarnOfUnused(name, part, {"mission", is_a_map ? "map" : ""}, reading.source);
  const bool chose_origin =
      part.request.map().has_geodetic_origin() && !origin && !reading.options.origin;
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

// The names of files that `map` is or lists. Empty if it is a map itself.
std::vector<Node> ExtractMapFiles(Node& root) {
  const Node* map = root.Find("map");
  if (map != nullptr && map->is_scalar()) return {Extract(root, "map")};
  const bool lists_files =
      map != nullptr && map->is_list() && std::ranges::all_of(map->items, &Node::is_scalar);
  return lists_files && !map->items.empty() ? Extract(root, "map").items : std::vector<Node>();
}

bool HasKnownField(const Node& root) {
  return std::ranges::any_of(root.items, [](const Node& member) {
    return FoldName(member.key) == "simulation" ||
           std::ranges::any_of(
               std::array{v1::PlanRequest::descriptor(), v1::Map::descriptor(),
                          v1::Mission::descriptor(), v1::VehicleProfile::descriptor()},
               [&](const auto* type) { return FindField(*type, member.key); });
  });
}

}  // namespace

absl::Status ReadRequest(Node root, Reading& reading) {
  if (root.is_object() && !root.items.empty() && !HasKnownField(root)) {
    return reading.source.Error(root.items[0].line,
                                absl::StrCat("it is not a map, a course, a profile or a request in "
                                             "any known format: none has the field ",
                                             Quoted(root.items[0].key)));
  }
  const Node simulation = Extract(root, "simulation");
  const std::vector<Node> map_files = ExtractMapFiles(root);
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
  if (!map_files.empty() && request.has_map_id()) {
    return reading.source.Error(map_files[0].line, "map and map_id exclude each other");
  }
  if (!map_files.empty()) RETURN_IF_ERROR(IncludeMaps(map_files, course_file, reading));
  if (course_file.is_scalar()) RETURN_IF_ERROR(IncludeCourse(course_file, map_files, reading));
  return absl::OkStatus();
}

}  // namespace fairway::formats

// The benchmarks of fleets: Moving AI's query lists, and the cars of CL-CBS.

#include <filesystem>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "fairway/client/formats/readers.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::formats {
namespace {

using plane::Vec;

// In metres. The margin is ours, and so is a disc that fits a cell with room to spare.
constexpr double kMargin = 0.05;
constexpr double kCellRobotRadius = 0.3;
// From Wen, Liu and Li, "CL-MAPF" (2022): a car about its rear axle, and the discs of its maps.
constexpr plane::Box kCar{{-1, -1}, {2, 1}};
constexpr double kCarTurningRadius = 3;
constexpr double kDiscRadius = 0.8;
constexpr Vec kNoDisc{-1, -1};  // what the empty maps list
// Only the axle is confined to the map, so the boundary lies beyond the car's farthest corner.
constexpr double kOverhang = 2.5;

struct Query {
  std::string map;
  int64_t width = 0;
  int64_t height = 0;
  Vec ends[2];
};

// A bucket, a map, its width and height, the start's column and row, the goal's, and a length.
absl::StatusOr<Query> ParseQuery(const Source& source, int line, absl::string_view text) {
  const std::vector<absl::string_view> words =
      absl::StrSplit(text, absl::ByAnyChar(" \t"), absl::SkipEmpty());
  constexpr size_t kNumbers = 6;
  if (words.size() < kNumbers + 3) {
    return source.Error(
        line, absl::StrCat("the query has ", Counted(words.size(), "field"), "; it must have 9"));
  }
  const size_t first = words.size() - 1 - kNumbers;  // a map's name may have spaces
  int64_t numbers[kNumbers];
  for (size_t i = 0; i < kNumbers; ++i) {
    if (!absl::SimpleAtoi(words[first + i], &numbers[i]) || numbers[i] < 0)
      return source.Error(line, Quoted(words[first + i]) + " is not a number of cells");
  }
  Query query{std::string(words[1].begin(), words[first - 1].end()), numbers[0], numbers[1]};
  for (const int end : {0, 1}) {
    const int64_t column = numbers[2 + 2 * end];
    const int64_t row = numbers[3 + 2 * end];
    if (column >= query.width || row >= query.height) {
      return source.Error(line, absl::StrCat("the cell (", column, ", ", row, ") is outside the ",
                                             query.width, " x ", query.height, " of its map"));
    }
    query.ends[end] = {column + 0.5, query.height - row - 0.5};
  }
  return query;
}

absl::Status IncludeGrid(const Query& query, Reading& reading) {
  const std::string name = query.map.substr(query.map.find_last_of("/\\") + 1);
  const auto path = std::filesystem::path(reading.source.name()).parent_path() / name;
  std::error_code error;
  if (!reading.options.may_name_files || !std::filesystem::is_regular_file(path, error)) {
    return reading.source.Error(
        0, absl::StrCat("its map, ", Quoted(name), ", is not beside it; give that with --map"));
  }
  ASSIGN_OR_RETURN(Loaded map, Load(path, {.format = Format::kMovingAi}));
  std::ranges::move(map.warnings, std::back_inserter(reading.result.warnings));
  const v1::OccupancyGrid& grid = map.request.map().grid();
  if (grid.width() != query.width || grid.height() != query.height) {
    return reading.source.Error(
        0, absl::StrCat("it is for a map of ", query.width, " x ", query.height, ", but ",
                        Quoted(name), " is ", grid.width(), " x ", grid.height()));
  }
  reading.map() = std::move(*map.request.mutable_map());
  return absl::OkStatus();
}

// `parent`'s member `name`, or without a name `parent` itself, as a list of `count` numbers.
absl::StatusOr<std::vector<double>> Numbers(const Source& source, const Node& parent,
                                            const std::string& name, size_t count) {
  const Node* list = name.empty() ? &parent : parent.Find(name);
  std::vector<double> numbers;
  if (list != nullptr && list->is_list() && list->items.size() == count) {
    for (const Node& item : list->items) {
      if (const auto number = item.AsNumber(); number && std::isfinite(*number))
        numbers.push_back(*number);
    }
  }
  if (numbers.size() == count) return numbers;
  return source.Error(list != nullptr ? list->line : parent.line,
                      absl::StrCat(name.empty() ? "an obstacle" : name, " must be a list of ",
                                   count, " numbers, as in CL-CBS's benchmark"));
}

absl::Status ReadCarPose(const Source& source, const Node& agent, const std::string& name,
                         v1::Pose& pose) {
  ASSIGN_OR_RETURN(const std::vector<double> numbers, Numbers(source, agent, name, 3));
  plane::Put({numbers[0], numbers[1]}, &pose);
  pose.set_heading(0 - numbers[2]);  // its yaw is clockwise
  return absl::OkStatus();
}

bool IsUnderCar(Vec disc, const v1::Pose& pose) {
  const Vec local = (disc - plane::At(pose)) * plane::Direction(-pose.heading());
  const Vec nearest(std::clamp(local.real(), kCar.low.real(), kCar.high.real()),
                    std::clamp(local.imag(), kCar.low.imag(), kCar.high.imag()));
  return plane::Length(local - nearest) <= kDiscRadius + kMargin;
}

absl::Status ReadDiscs(const Node& list, Reading& reading) {
  if (!list.is_list()) return reading.source.Error(list.line, "obstacles must be a list");
  for (const Node& item : list.items) {
    ASSIGN_OR_RETURN(const std::vector<double> numbers, Numbers(reading.source, item, "", 2));
    const Vec center(numbers[0], numbers[1]);
    if (center == kNoDisc) continue;
    const auto& cars = reading.result.simulation.vehicles();
    const auto covering = std::ranges::find_if(cars, [&](const FleetVehicle& car) {
      return IsUnderCar(center, car.start()) || IsUnderCar(center, car.goals(0));
    });
    if (covering != cars.end()) {
      reading.source.Warn(item.line, "this disc is left out, since it touches " +
                                         Quoted(covering->id()) + " at its start or goal");
      continue;
    }
    v1::Circle& disc = *reading.map().add_obstacles()->mutable_circle();
    plane::Put(center, disc.mutable_center());
    disc.set_radius(kDiscRadius);
  }
  return absl::OkStatus();
}

}  // namespace

bool IsQueryList(const Source& source) {
  const absl::string_view text = Trim(source.text());
  const std::string first = FoldName(text.substr(0, std::min<size_t>(text.find('\n'), 32)));
  return first == FoldName("version 1") || first == FoldName("version 1.0");
}

absl::Status ReadQueryList(Reading& reading) {
  const Source& source = reading.source;
  reading.result.format = Format::kQueryList;
  std::optional<Query> first;
  int line = 0;
  for (absl::string_view text : absl::StrSplit(source.text(), '\n')) {
    ++line;
    text = Trim(text);
    if (text.empty() || (!first && FoldName(text).starts_with("version"))) continue;
    ASSIGN_OR_RETURN(const Query query, ParseQuery(source, line, text));
    if (!first) first = query;
    if (query.map != first->map || query.width != first->width || query.height != first->height)
      return source.Error(line, "this query is for another map than the first");
    FleetVehicle& vehicle = *reading.result.simulation.add_vehicles();
    plane::Put(query.ends[0], vehicle.mutable_start());
    plane::Put(query.ends[1], vehicle.add_goals());
  }
  if (!first) return source.Error(0, "it has no queries");
  reading.result.request.mutable_profile()->set_radius(kCellRobotRadius);
  reading.result.request.mutable_profile()->set_safety_margin(kMargin);
  return reading.options.has_map ? absl::OkStatus() : IncludeGrid(*first, reading);
}

bool IsCarFleet(const Node& root) { return root.Mentions("agents") && root.Mentions("map"); }

absl::Status ReadCarFleet(const Node& root, Reading& reading) {
  const Source& source = reading.source;
  reading.result.format = Format::kCarFleet;
  const Node* agents = root.Find("agents");
  const Node* map = root.Find("map");
  if (agents == nullptr || !agents->is_list() || agents->items.empty() || map == nullptr)
    return source.Error(0, "a fleet of CL-CBS needs a list of agents, and a map");
  for (const Node& agent : agents->items) {
    FleetVehicle& car = *reading.result.simulation.add_vehicles();
    car.set_id(std::string(agent.TextOf("name")));
    RETURN_IF_ERROR(ReadCarPose(source, agent, "start", *car.mutable_start()));
    RETURN_IF_ERROR(ReadCarPose(source, agent, "goal", *car.add_goals()));
  }
  ASSIGN_OR_RETURN(const std::vector<double> size, Numbers(source, *map, "dimensions", 2));
  if (size[0] <= 0 || size[1] <= 0) return source.Error(map->line, "its dimensions have no area");
  const Vec overhang(kOverhang, kOverhang);
  plane::PutAll(plane::Box{-overhang, Vec(size[0], size[1]) + overhang}.Corners(),
                reading.map().mutable_boundary()->mutable_points());
  if (const Node* discs = map->Find("obstacles")) RETURN_IF_ERROR(ReadDiscs(*discs, reading));

  v1::VehicleProfile& profile = *reading.result.request.mutable_profile();
  plane::PutAll(kCar.Corners(), profile.mutable_outline()->mutable_points());
  profile.set_safety_margin(kMargin);
  profile.set_max_curvature(1 / kCarTurningRadius);
  profile.set_can_reverse(true);
  return absl::OkStatus();
}

}  // namespace fairway::formats

// Missions for ArduPilot and PX4: QGroundControl's .plan, and Mission Planner's .waypoints.

#include <array>
#include <set>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "fairway/client/formats/layers.h"
#include "fairway/client/formats/readers.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::formats {
namespace {

using plane::Vec;

// Of MAVLink's MAV_CMD.
enum Command {
  kWaypoint = 16,
  kLoiterForever = 17,
  kLoiterTurns = 18,
  kLoiterTime = 19,
  kReturnHome = 20,
  kLand = 21,
  kTakeOff = 22,
  kSplineWaypoint = 82,
  kJump = 177,
  kChangeSpeed = 178,
  kFenceCornerInside = 5001,
  kFenceCornerOutside = 5002,
  kFenceCircleInside = 5003,
  kFenceCircleOutside = 5004,
};
// The values of MAV_FRAME whose positions are in degrees.
constexpr double kGlobalFrames[] = {0, 3, 5, 6, 10, 11};
constexpr double kLargestFence = 1e6;  // m

struct Item {
  int line = 0;
  int command = 0;
  double frame = 0;
  std::array<double, 6> params{};  // the last two are the latitude and the longitude

  void SetCommand(double number) { command = std::clamp<double>(number, 0, UINT16_MAX); }
  LatLon place() const { return {params[4], params[5]}; }
  // Zeros mean "where the vehicle is".
  bool has_place() const { return params[4] != 0 || params[5] != 0; }
  bool IsAny(std::initializer_list<Command> commands) const {
    return std::ranges::any_of(commands, [&](int one) { return command == one; });
  }
};

class MissionBuilder {
 public:
  explicit MissionBuilder(Reading& reading) : reading_(reading), source_(reading.source) {
    reading.result.format = Format::kMavlink;
  }

  absl::Status SetHome(const Item& home) {
    if (!home.has_place()) return absl::OkStatus();
    home_ = home;
    return Visit(home);
  }

  absl::Status Add(const Item& item) {
    if (item.IsAny({kFenceCornerInside, kFenceCornerOutside})) return AddCorner(item);
    if (item.IsAny({kFenceCircleInside, kFenceCircleOutside}))
      return AddCircle(item.line, item.place(), item.params[0], item.command == kFenceCircleInside);
    if (item.IsAny({kLoiterForever, kLoiterTurns, kLoiterTime}) ||
        (item.command == kWaypoint && item.params[0] > 0)) {
      source_.Warn(item.line, "the vehicle does not wait here");
    }
    if (item.IsAny({kWaypoint, kLoiterForever, kLoiterTurns, kLoiterTime, kLand, kTakeOff,
                    kSplineWaypoint}))
      return item.has_place() ? Visit(item) : absl::OkStatus();
    if (item.command == kReturnHome) {
      return home_ ? Visit(*home_)
                   : source_.Error(item.line, "it returns home, but gives no home position");
    }
    if (item.command == kChangeSpeed) {
      // -1 keeps the speed, and -2 goes back to the vehicle's own.
      if (item.params[1] > 0 || item.params[1] == -2) speed_ = std::max(item.params[1], 0.0);
      if (!waypoints_.empty()) LimitSpeed(waypoints_.back());
    } else if (item.command == kJump) {
      source_.Warn(
          item.line,
          "the jump is not followed, so each waypoint is passed once; --lap closes the course");
    } else {
      ignored_.insert(item.command);
    }
    return absl::OkStatus();
  }

  absl::Status AddFence(int line, const plane::Points& ring, bool inside) {
    if (ring.size() < 3) return source_.Error(line, "a fence has fewer than three corners");
    if (!inside) {
      PutRings({ring}, AddObstacle().mutable_polygon());
      return absl::OkStatus();
    }
    if (reading_.map().has_boundary())
      source_.Warn(line,
                   "there are several fences to stay inside; the vehicle keeps within all of them");
    if (Confine({{ring}}, reading_.map())) return absl::OkStatus();
    return source_.Error(line, "the fences to stay inside have no area in common");
  }

  absl::Status AddCircle(int line, LatLon place, double radius, bool inside) {
    if (!(radius > 0 && radius <= kLargestFence))
      return source_.Error(line, absl::StrCat("a fence's radius is ", radius,
                                              "; it must be over 0, up to 1,000 km"));
    ASSIGN_OR_RETURN(const Vec center, reading_.Locate(line, place));
    if (inside) return AddFence(line, InnerRing(center, radius), inside);
    v1::Circle& circle = *AddObstacle().mutable_circle();
    plane::Put(center, circle.mutable_center());
    circle.set_radius(radius);
    return absl::OkStatus();
  }

  absl::Status Finish() {
    if (!corners_.empty()) return source_.Error(0, "its last fence lacks some of its corners");
    if (!ignored_.empty())
      source_.Warn(0,
                   "the items with these commands are not used: " + absl::StrJoin(ignored_, ", "));
    if (waypoints_.size() == (home_ ? 1 : 0) && HasGeometry(reading_.map()))
      return absl::OkStatus();
    RETURN_IF_ERROR(reading_.SetCourse(std::move(waypoints_)));
    if (home_) reading_.result.starts_on_course = false;  // a vehicle need not go there first
    return absl::OkStatus();
  }

 private:
  absl::Status Visit(const Item& item) {
    if (std::ranges::count(kGlobalFrames, item.frame) == 0) {
      return source_.Error(item.line, absl::StrCat("the item's frame is ", item.frame,
                                                   "; it must be one in latitude and longitude"));
    }
    ASSIGN_OR_RETURN(const Vec position, reading_.Locate(item.line, item.place()));
    plane::Put(position, &waypoints_.emplace_back());
    LimitSpeed(waypoints_.back());
    return absl::OkStatus();
  }

  void LimitSpeed(v1::Waypoint& waypoint) const {
    waypoint.clear_speed_limit();
    if (speed_ > 0) waypoint.set_speed_limit(speed_);
  }

  // Each corner says how many its fence has.
  absl::Status AddCorner(const Item& item) {
    ASSIGN_OR_RETURN(corners_.emplace_back(), reading_.Locate(item.line, item.place()));
    if (corners_.size() < item.params[0]) return absl::OkStatus();
    return AddFence(item.line, std::exchange(corners_, {}), item.command == kFenceCornerInside);
  }

  v1::Obstacle& AddObstacle() {
    v1::Obstacle& obstacle = *reading_.map().add_obstacles();
    obstacle.set_id(absl::StrCat("fence-", ++fences_));
    return obstacle;
  }

  Reading& reading_;
  Source& source_;
  std::optional<Item> home_;
  std::vector<v1::Waypoint> waypoints_;
  double speed_ = 0;  // zero: no limit
  plane::Points corners_;
  int fences_ = 0;
  std::set<int> ignored_;
};

// Empty if there is no such member.
absl::StatusOr<absl::Span<const Node>> ListIn(const Source& source, const Node* owner,
                                              const char* name) {
  const Node* list = owner != nullptr ? owner->Find(name) : nullptr;
  if (list == nullptr) return absl::Span<const Node>();
  if (list->is_list()) return absl::MakeSpan(list->items);
  return source.Error(list->line,
                      absl::StrCat(name, " is ", list->Describe(), "; it must be a list"));
}

absl::StatusOr<double> NumberIn(const Source& source, const Node& owner, const char* name) {
  const Node* node = owner.Find(name);
  if (const std::optional<double> value = node ? node->AsNumber() : std::nullopt) return *value;
  return source.Error(owner.line, absl::StrCat(name, " is ", node ? node->Describe() : "missing",
                                               "; it must be a number"));
}

absl::StatusOr<LatLon> PlaceOf(const Source& source, const Node* pair, int line) {
  if (pair != nullptr && pair->is_list() && pair->items.size() >= 2) {
    const std::optional<double> latitude = pair->items[0].AsNumber();
    const std::optional<double> longitude = pair->items[1].AsNumber();
    if (latitude && longitude) return LatLon{*latitude, *longitude};
  }
  return source.Error(pair != nullptr ? pair->line : line,
                      "a position must be [latitude, longitude]");
}

absl::Status ReadPlanItem(const Source& source, const Node& node, MissionBuilder& mission) {
  if (FoldName(node.TextOf("type")) == "complexitem") {
    ASSIGN_OR_RETURN(const auto steps,
                     ListIn(source, node.Find("TransectStyleComplexItem"), "Items"));
    if (steps.empty()) {
      return source.Error(node.line,
                          absl::StrCat("the pattern ", Quoted(node.TextOf("complexItemType")),
                                       " does not list its waypoints; upload the plan and save "
                                       "what the vehicle gives back"));
    }
    for (const Node& step : steps) RETURN_IF_ERROR(ReadPlanItem(source, step, mission));
    return absl::OkStatus();
  }
  Item item{node.line};
  ASSIGN_OR_RETURN(const double command, NumberIn(source, node, "command"));
  item.SetCommand(command);
  ASSIGN_OR_RETURN(item.frame, NumberIn(source, node, "frame"));
  ASSIGN_OR_RETURN(const auto params, ListIn(source, &node, "params"));
  for (size_t i = 0; i < std::min(params.size(), item.params.size()); ++i) {
    if (params[i].kind != Node::Kind::kNull && !params[i].AsNumber())
      return source.Error(params[i].line,
                          "a param is " + params[i].Describe() + "; it must be a number or null");
    item.params[i] = params[i].AsNumber().value_or(0);
  }
  // Older files have four params, and the position apart.
  if (params.size() < item.params.size()) {
    ASSIGN_OR_RETURN(const LatLon place, PlaceOf(source, node.Find("coordinate"), node.line));
    item.params[4] = place.latitude;
    item.params[5] = place.longitude;
  } else if (params[4].AsNumber().has_value() != params[5].AsNumber().has_value()) {
    return source.Error(node.line, "the item has only one of a latitude and a longitude");
  }
  return mission.Add(item);
}

absl::StatusOr<bool> IsInclusion(const Source& source, const Node& fence) {
  const Node* inclusion = fence.Find("inclusion");
  if (inclusion == nullptr || inclusion->AsBool())
    return inclusion == nullptr || *inclusion->AsBool();
  return source.Error(inclusion->line,
                      "inclusion is " + inclusion->Describe() + "; it must be true or false");
}

absl::Status ReadPlanFence(const Node& fence, Reading& reading, MissionBuilder& mission) {
  const Source& source = reading.source;
  ASSIGN_OR_RETURN(auto polygons, ListIn(source, &fence, "polygons"));
  // The first version had one polygon, to stay inside.
  ASSIGN_OR_RETURN(const auto only, ListIn(source, &fence, "polygon"));
  if (!only.empty()) polygons = {&fence, 1};
  for (const Node& polygon : polygons) {
    ASSIGN_OR_RETURN(const auto corners, ListIn(source, &polygon, "polygon"));
    plane::Points ring;
    for (const Node& corner : corners) {
      ASSIGN_OR_RETURN(const LatLon place, PlaceOf(source, &corner, corner.line));
      ASSIGN_OR_RETURN(ring.emplace_back(), reading.Locate(corner.line, place));
    }
    ASSIGN_OR_RETURN(const bool inside, IsInclusion(source, polygon));
    RETURN_IF_ERROR(mission.AddFence(polygon.line, ring, inside));
  }
  ASSIGN_OR_RETURN(const auto circles, ListIn(source, &fence, "circles"));
  for (const Node& entry : circles) {
    const Node& circle = entry.Find("circle") != nullptr ? *entry.Find("circle") : entry;
    ASSIGN_OR_RETURN(const LatLon center, PlaceOf(source, circle.Find("center"), circle.line));
    ASSIGN_OR_RETURN(const double radius, NumberIn(source, circle, "radius"));
    ASSIGN_OR_RETURN(const bool inside, IsInclusion(source, entry));
    RETURN_IF_ERROR(mission.AddCircle(entry.line, center, radius, inside));
  }
  return absl::OkStatus();
}

}  // namespace

bool IsQgcPlan(const Node& root) { return FoldName(root.TextOf("fileType")) == "plan"; }

absl::Status ReadQgcPlan(const Node& root, Reading& reading) {
  const Source& source = reading.source;
  MissionBuilder mission(reading);
  const Node* part = root.Find("mission");
  if (const Node* home = part != nullptr ? part->Find("plannedHomePosition") : nullptr) {
    ASSIGN_OR_RETURN(const LatLon place, PlaceOf(source, home, home->line));
    RETURN_IF_ERROR(mission.SetHome(
        {.line = home->line, .params = {0, 0, 0, 0, place.latitude, place.longitude}}));
  }
  ASSIGN_OR_RETURN(const auto items, ListIn(source, part, "items"));
  for (const Node& item : items) RETURN_IF_ERROR(ReadPlanItem(source, item, mission));
  if (const Node* fence = root.Find("geoFence"))
    RETURN_IF_ERROR(ReadPlanFence(*fence, reading, mission));
  return mission.Finish();
}

bool IsWaypointList(const Source& source) {
  // A spreadsheet may have put it in quotes, or under a title.
  constexpr size_t kHeaderBytes = 256;
  return absl::StrContains(FoldName(source.text().substr(0, kHeaderBytes)), "qgcwpl1");
}

absl::Status ReadWaypointList(Reading& reading) {
  ASSIGN_OR_RETURN(const Table table, Table::Parse(reading.source, reading.options.decimal_mark));
  MissionBuilder mission(reading);
  // The index, whether it is current, the frame, the command, seven params, and whether to go on.
  constexpr size_t kColumns = 12;
  for (const Row* row : DataRows(table)) {
    if (absl::StartsWithIgnoreCase(row->cells[0], "QGC")) continue;
    if (row->cells.size() != kColumns) {
      return reading.source.Error(row->line,
                                  absl::StrCat("the row has ", Counted(row->cells.size(), "cell"),
                                               "; a mission item has ", kColumns));
    }
    Item item{row->line};
    ASSIGN_OR_RETURN(const double index, table.Number(*row, 0, "the index"));
    ASSIGN_OR_RETURN(item.frame, table.Number(*row, 2, "the frame"));
    ASSIGN_OR_RETURN(const double command, table.Number(*row, 3, "the command"));
    item.SetCommand(command);
    for (size_t i = 0; i < item.params.size(); ++i) {
      if (i < 4 && FoldName(row->cells[4 + i]) == "nan") continue;  // "as it is"
      ASSIGN_OR_RETURN(item.params[i], table.Number(*row, 4 + i,
                                                    i < 4    ? "a param"
                                                    : i == 4 ? "the latitude"
                                                             : "the longitude"));
    }
    RETURN_IF_ERROR(index == 0 && item.command == kWaypoint ? mission.SetHome(item)
                                                            : mission.Add(item));
  }
  return mission.Finish();
}

}  // namespace fairway::formats

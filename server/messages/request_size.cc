#include "fairway/server/messages/request_size.h"

#include "fairway/planner/validation.h"
#include "fairway/planner/world/map.h"
#include "fairway/planner/world/work_limit.h"
#include "google/protobuf/descriptor.h"
#include "google/protobuf/io/coded_stream.h"
#include "google/protobuf/wire_format_lite.h"

namespace fairway::server {
namespace {

namespace pb = google::protobuf;
using Wire = pb::internal::WireFormatLite;

// The most that one vertex can bring: an obstacle, its id, a shape, a point and a velocity.
constexpr int64_t kPartsPerVertex = 5;
// Shorter messages are parsed at once; they cannot take more than a few megabytes.
constexpr size_t kCountedFromBytes = 64 << 10;

// Adds to `parts` the fields that parsing would allocate for: messages, strings and those that are
// unknown. Stops early once past `most`, or where the bytes are malformed. No message of the API
// contains itself, so the recursion is shallow.
void CountParts(pb::io::CodedInputStream& input, const pb::Descriptor& type, int64_t most,
                int64_t& parts) {
  while (parts <= most) {
    const uint32_t tag = input.ReadTag();
    if (tag == 0) return;
    const pb::FieldDescriptor* field = type.FindFieldByNumber(Wire::GetTagFieldNumber(tag));
    const Wire::WireType wire_type = Wire::GetTagWireType(tag);
    const bool known =
        field != nullptr && wire_type == Wire::WireTypeForFieldType(Wire::FieldType(field->type()));
    const bool delimited = wire_type == Wire::WIRETYPE_LENGTH_DELIMITED;
    const int before = input.CurrentPosition();
    parts += delimited || !known;
    if (known && field->message_type() != nullptr) {
      const auto outer = input.ReadLengthAndPushLimit();
      CountParts(input, *field->message_type(), most, parts);
      input.PopLimit(outer);
    } else if (!Wire::SkipField(&input, tag)) {
      return;
    }
    // An unknown group is parsed field by field, and a field takes at least two bytes.
    if (wire_type == Wire::WIRETYPE_START_GROUP) parts += (input.CurrentPosition() - before) / 2;
  }
}

int64_t Vertices(const v1::Polygon& polygon) {
  int64_t count = polygon.points_size();
  for (const v1::Polyline& hole : polygon.holes()) count += hole.points_size();
  return count;
}

int64_t Vertices(const pb::RepeatedPtrField<v1::Obstacle>& obstacles) {
  int64_t count = 0;
  for (const v1::Obstacle& obstacle : obstacles) {
    count +=
        obstacle.has_circle() + Vertices(obstacle.polygon()) + obstacle.polyline().points_size();
  }
  return count;
}

// The corners of the outlines round the blocked cells. A malformed grid has none.
int64_t Vertices(const v1::OccupancyGrid& grid) {
  const size_t width = grid.width();
  if (width == 0 || grid.cells().size() != width * grid.height()) return 0;
  const auto* cells = reinterpret_cast<const uint8_t*>(grid.cells().data());
  const bool unknown_is_free = grid.unknown_is_free();
  const auto blocked = [&](size_t index) {
    const uint8_t cell = cells[index];
    return cell == OccupancyGrid::kUnknown ? !unknown_is_free : cell >= OccupancyGrid::kBlockedFrom;
  };
  int64_t count = 0;
  for (size_t row = width; row < grid.cells().size(); row += width) {
    for (size_t i = row + 1; i < row + width; ++i) {
      // Four cells meet in a corner unless their two rows, or their two columns, are each alike.
      const bool a = blocked(i - width - 1);
      const bool b = blocked(i - width);
      const bool c = blocked(i - 1);
      const bool d = blocked(i);
      count += !((a == b && c == d) || (a == c && b == d));
    }
  }
  return count;
}

}  // namespace

absl::Status ParseRequest(std::string_view bytes, const Limits& limits, pb::Message& request) {
  const int size = static_cast<int>(bytes.size());
  if (bytes.size() >= kCountedFromBytes) {
    pb::io::CodedInputStream input(reinterpret_cast<const uint8_t*>(bytes.data()), size);
    const int64_t most = kPartsPerVertex * limits.max_vertices + 2 * limits.max_waypoints +
                         limits.max_obstacles + limits.max_vehicles;
    int64_t parts = 0;
    CountParts(input, *request.GetDescriptor(), most, parts);
    if (parts > most) {
      return absl::ResourceExhaustedError(
          absl::StrCat("the request has more parts than fit in the limit of ", limits.max_vertices,
                       " vertices (--max-vertices)"));
    }
  }
  if (request.ParseFromArray(bytes.data(), size)) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat("the request is not a ", request.GetTypeName(),
                                                 ", or has a string that is not UTF-8"));
}

absl::Status CheckSize(const v1::Map& map, const Limits& limits) {
  int64_t count = Vertices(map.boundary()) + Vertices(map.obstacles()) + Vertices(map.grid());
  for (const v1::Zone& zone : map.zones()) count += Vertices(zone.area());
  return CheckLimit("vertices in map", count, limits.max_vertices, "max-vertices");
}

absl::Status CheckSize(const v1::Mission& mission, const Limits& limits) {
  FAIRWAY_RETURN_IF_ERROR(
      CheckLimit("mission.via", mission.via_size(), limits.max_waypoints, "max-waypoints"));
  FAIRWAY_RETURN_IF_ERROR(CheckLimit("mission.corridor.waypoints",
                                     mission.corridor().waypoints_size(), limits.max_waypoints,
                                     "max-waypoints"));
  std::vector<Vec2> line;
  for (const auto& waypoint : mission.corridor().waypoints()) {
    // Validation names the others.
    if (std::abs(waypoint.x()) <= kMaxCoordinate && std::abs(waypoint.y()) <= kMaxCoordinate)
      line.push_back({waypoint.x(), waypoint.y()});
  }
  if (CountCrossings(line, limits.max_crossings) <= limits.max_crossings) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrCat("mission.corridor crosses itself more often than the limit of ",
                   limits.max_crossings, " (--max-crossings)"));
}

absl::Status CheckSize(const v1::DriveRequest& request, const Limits& limits) {
  FAIRWAY_RETURN_IF_ERROR(
      CheckLimit("detections", request.detections_size(), limits.max_detections, "max-detections"));
  FAIRWAY_RETURN_IF_ERROR(CheckLimit("removed_obstacle_ids", request.removed_obstacle_ids_size(),
                                     limits.max_obstacles, "max-obstacles"));
  FAIRWAY_RETURN_IF_ERROR(CheckLimit("scans", request.scans_size(), limits.max_scans, "max-scans"));
  int64_t beams = 0;
  for (const v1::Scan& scan : request.scans()) beams += scan.ranges_size();
  FAIRWAY_RETURN_IF_ERROR(CheckLimit("beams in scans", beams, limits.max_beams, "max-beams"));
  return CheckLimit("vertices in detections", Vertices(request.detections()), limits.max_vertices,
                    "max-vertices");
}

absl::Status CheckSize(const Trajectory& trajectory, const Limits& limits) {
  size_t count = trajectory.points.size();
  for (const PathSegment& segment : trajectory.segments) count += segment.curve.points().size();
  return CheckLimit("points in the trajectory", count, limits.max_response_points,
                    "max-response-points");
}

}  // namespace fairway::server

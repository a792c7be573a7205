#include "fairway/client/formats/writers.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/substitute.h"
#include "fairway/client/formats/numbers.h"
#include "fairway/client/formats/sampling.h"
#include "fairway/client/formats/text.h"

namespace fairway::formats {
namespace {

using plane::Points;
using plane::Vec;

constexpr double kLineTolerance = 0.005;  // m; below what a survey resolves
// In metres. An edge of GeoJSON is straight in degrees, and one this long bends by a millimetre.
constexpr double kLongestEdge = 150;

std::string Joined(const std::vector<double>& numbers, absl::string_view separator) {
  return absl::StrJoin(numbers, separator,
                       [](std::string* out, double x) { *out += ExactNumber(x); });
}

// The same curve with one more control point.
Points RaiseDegree(const Points& controls) {
  Points raised = {controls.front()};
  for (size_t i = 1; i < controls.size(); ++i) {
    raised.push_back(controls[i] + (controls[i - 1] - controls[i]) * (1.0 * i / controls.size()));
  }
  raised.push_back(controls.back());
  return raised;
}

// Segments that follow each other in one driving direction, as one clamped B-spline.
struct Stretch {
  bool reverse = false;
  size_t degree = 1;
  Points controls;
  std::vector<double> knots;
};

Stretch Join(std::vector<Points> segments, bool reverse) {
  Stretch stretch{.reverse = reverse, .controls = {segments[0][0]}};
  for (const Points& segment : segments)
    stretch.degree = std::max(stretch.degree, segment.size() - 1);
  stretch.knots.assign(stretch.degree + 1, 0);
  // Each segment gets a share of the parameter like that of its length.
  double length = 0;
  for (Points& segment : segments) {
    while (segment.size() <= stretch.degree) segment = RaiseDegree(segment);
    for (size_t i = 1; i < segment.size(); ++i) {
      length += plane::Length(segment[i] - segment[i - 1]);
      stretch.controls.push_back(segment[i]);
    }
    stretch.knots.insert(stretch.knots.end(), stretch.degree, length);
  }
  stretch.knots.push_back(length);
  for (double& knot : stretch.knots) knot /= length;
  return stretch;
}

// The first direction in which `controls`, which are not all the same, lead away from their start.
template <typename Range>
Vec Leaving(const Range& controls) {
  const Vec start = *controls.begin();
  return *std::ranges::find_if(controls, [&](Vec p) { return p != start; }) - start;
}

bool IsCorner(const Points& before, const Points& after) {
  const Vec arriving = -Leaving(Points(before.rbegin(), before.rend()));
  return std::abs(std::arg(Leaving(after) / arriving)) > kLeastTurn;
}

std::vector<Stretch> Stretches(const v1::Trajectory& trajectory) {
  std::vector<Stretch> stretches;
  std::vector<Points> run;
  bool reverse = false;
  for (const v1::BezierSegment& segment : trajectory.segments()) {
    Points controls = plane::AllAt(segment.control_points());
    if (std::ranges::adjacent_find(controls, std::not_equal_to()) == controls.end()) continue;
    if (!run.empty() && (segment.reverse() != reverse || IsCorner(run.back(), controls)))
      stretches.push_back(Join(std::exchange(run, {}), reverse));
    reverse = segment.reverse();
    run.push_back(std::move(controls));
  }
  if (!run.empty()) stretches.push_back(Join(std::move(run), reverse));
  return stretches;
}

// Of the body, where `stretch` starts.
double FirstHeading(const Stretch& stretch) {
  const Vec ahead = Leaving(stretch.controls);
  return std::arg(stretch.reverse ? -ahead : ahead);
}

std::string NodeJson(size_t index, Vec position, double heading, const std::string& map_id) {
  return absl::Substitute(
      R"(    {"nodeId": "node-$0", "sequenceId": $1, "released": true, "actions": [],
     "nodePosition": {"x": $2, "y": $3, "theta": $4, "mapId": $5}})",
      index, 2 * index, ExactNumber(position.real()), ExactNumber(position.imag()),
      ExactNumber(plane::WrapAngle(heading)), JsonString(map_id));
}

std::string EdgeJson(size_t index, const Stretch& stretch, const v1::Trajectory& trajectory) {
  double top_speed = 0;
  for (const v1::TrajectoryPoint& point : trajectory.points()) {
    top_speed = std::max(top_speed, stretch.reverse ? -point.speed() : point.speed());
  }
  const std::string controls = absl::StrJoin(stretch.controls, ",\n", [](std::string* out, Vec p) {
    absl::StrAppend(out, R"(       {"x": )", ExactNumber(p.real()), R"(, "y": )",
                    ExactNumber(p.imag()), R"(, "weight": 1})");
  });
  return absl::Substitute(
      R"(    {"edgeId": "edge-$0", "sequenceId": $1, "released": true, "actions": [],
     "startNodeId": "node-$0", "endNodeId": "node-$2", "maxSpeed": $3,
     "orientation": $4, "orientationType": "TANGENTIAL", "rotationAllowed": false,
     "trajectory": {"degree": $5, "knotVector": [$6], "controlPoints": [
$7]}})",
      index, 2 * index + 1, index + 1, ExactNumber(top_speed),
      ExactNumber(stretch.reverse ? plane::kPi : 0), stretch.degree, Joined(stretch.knots, ", "),
      controls);
}

}  // namespace

std::string JsonString(absl::string_view text) {
  std::string json = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') json += '\\';
    const auto byte = static_cast<uint8_t>(c);
    json += byte < 0x20 ? absl::StrCat("\\u", absl::Hex(byte, absl::kZeroPad4)) : std::string(1, c);
  }
  return json + '"';
}

std::string TrajectoryCsv(const v1::Trajectory& trajectory, const std::optional<LatLon>& origin) {
  std::string csv = absl::StrCat("time,distance,x,y,heading,curvature,speed",
                                 origin ? ",latitude,longitude\n" : "\n");
  for (const v1::TrajectoryPoint& p : trajectory.points()) {
    std::vector<double> row = {p.time(),    p.distance(),  p.x(),    p.y(),
                               p.heading(), p.curvature(), p.speed()};
    if (origin) {
      const LatLon place = Unproject(*origin, plane::At(p));
      row.insert(row.end(), {place.latitude, place.longitude});
    }
    absl::StrAppend(&csv, Joined(row, ","), "\n");
  }
  return csv;
}

std::string TrajectoryGeoJson(const v1::Trajectory& trajectory, LatLon origin) {
  std::vector<std::string> positions;
  std::vector<double> times;
  std::vector<double> speeds;
  for (const Sample& sample : SampleDensely(trajectory, kLineTolerance, kLongestEdge)) {
    const LatLon place = Unproject(origin, sample.position);
    positions.push_back(absl::StrCat("[", Joined({place.longitude, place.latitude}, ", "), "]"));
    times.push_back(sample.time);
    speeds.push_back(sample.speed);
  }
  // A line needs two positions, and a vehicle that is at its goal has one.
  const bool point = positions.size() == 1;
  return absl::Substitute(
      R"({"type": "FeatureCollection", "features": [{
  "type": "Feature",
  "properties": {"role": "route", "length": $0, "duration": $1, "min_clearance": $2,
    "times": [$3],
    "speeds": [$4]},
  "geometry": {"type": "$5", "coordinates":
    $6}}]}
)",
      ExactNumber(trajectory.length()), ExactNumber(trajectory.duration()),
      ExactNumber(trajectory.certificate().min_clearance()), Joined(times, ", "),
      Joined(speeds, ", "), point ? "Point" : "LineString",
      point ? positions[0] : absl::StrCat("[", absl::StrJoin(positions, ",\n     "), "]"));
}

std::string Vda5050Order(const v1::Trajectory& trajectory, const OrderHeader& header) {
  const std::vector<Stretch> stretches = Stretches(trajectory);
  std::vector<std::string> nodes;
  std::vector<std::string> edges;
  for (size_t i = 0; i < stretches.size(); ++i) {
    nodes.push_back(
        NodeJson(i, stretches[i].controls[0], FirstHeading(stretches[i]), header.map_id));
    edges.push_back(EdgeJson(i, stretches[i], trajectory));
  }
  const v1::TrajectoryPoint last =
      trajectory.points().empty() ? v1::TrajectoryPoint() : *trajectory.points().rbegin();
  nodes.push_back(NodeJson(stretches.size(),
                           stretches.empty() ? plane::At(last) : stretches.back().controls.back(),
                           last.heading(), header.map_id));
  return absl::Substitute(
      R"({
  "headerId": 0, "timestamp": "$0", "version": "2.1.0",
  "manufacturer": $1, "serialNumber": $2,
  "orderId": $3, "orderUpdateId": 0,
  "nodes": [
$4
  ],
  "edges": [
$5
  ]
}
)",
      absl::FormatTime("%Y-%m-%dT%H:%M:%E2SZ", header.timestamp, absl::UTCTimeZone()),
      JsonString(header.manufacturer), JsonString(header.serial_number),
      JsonString(header.order_id), absl::StrJoin(nodes, ",\n"), absl::StrJoin(edges, ",\n"));
}

}  // namespace fairway::formats

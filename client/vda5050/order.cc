#include "fairway/client/vda5050/order.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/substitute.h"
#include "fairway/client/formats/numbers.h"
#include "fairway/client/formats/writers.h"
#include "fairway/client/sim/vehicle.h"
#include "fairway/client/vda5050/edges.h"

namespace fairway::vda5050 {
namespace {

using formats::ExactNumber;
using formats::JsonString;
using plane::Points;
using plane::Vec;

// The same curve with one more control point.
Points RaiseDegree(const Points& controls) {
  Points raised = {controls.front()};
  for (size_t i = 1; i < controls.size(); ++i) {
    raised.push_back(controls[i] + (controls[i - 1] - controls[i]) * (1.0 * i / controls.size()));
  }
  raised.push_back(controls.back());
  return raised;
}

// The curves as one clamped B-spline.
std::string NurbsJson(std::vector<Points> curves) {
  const size_t degree = std::ranges::max(curves, {}, &Points::size).size() - 1;
  Points controls = {curves[0][0]};
  std::vector<double> knots(degree + 1, 0);
  // Each curve gets a share of the parameter like that of its length.
  double length = 0;
  for (Points& curve : curves) {
    while (curve.size() <= degree) curve = RaiseDegree(curve);
    for (size_t i = 1; i < curve.size(); ++i) {
      length += plane::Length(curve[i] - curve[i - 1]);
      controls.push_back(curve[i]);
    }
    knots.insert(knots.end(), degree, length);
  }
  knots.push_back(length);
  for (double& knot : knots) knot /= length;
  const auto control = [](std::string* out, Vec p) {
    absl::StrAppend(out, R"(       {"x": )", ExactNumber(p.real()), R"(, "y": )",
                    ExactNumber(p.imag()), R"(, "weight": 1})");
  };
  return absl::Substitute("{\"degree\": $0, \"knotVector\": [$1], \"controlPoints\": [\n$2]}",
                          degree, formats::JoinNumbers(knots, ", "),
                          absl::StrJoin(controls, ",\n", control));
}

std::string NodeJson(size_t index, Vec position, std::optional<double> heading,
                     const std::string& map_id) {
  return absl::Substitute(
      R"(    {"nodeId": "node-$0", "sequenceId": $1, "released": true, "actions": [],
     "nodePosition": {"x": $2, "y": $3$4, "mapId": $5}})",
      index, 2 * index, ExactNumber(position.real()), ExactNumber(position.imag()),
      heading ? R"(, "theta": )" + ExactNumber(plane::WrapAngle(*heading)) : "",
      JsonString(map_id));
}

std::string EdgeJson(size_t index, const Edge& edge, const OrderOptions& options) {
  const std::string rules = absl::Substitute(
      options.version == Version::k3Point0
          ? R"("maximumSpeed": $2, "reachOrientationBeforeEntering": true)"
          : R"("startNodeId": "node-$0", "endNodeId": "node-$1", "maxSpeed": $2, "rotationAllowed": false)",
      index, index + 1, ExactNumber(edge.speed_limit));
  return absl::Substitute(
      R"(    {"edgeId": "edge-$0", "sequenceId": $1, "released": true, "actions": [],
     $2,
     "orientation": $3, "orientationType": "TANGENTIAL"$4})",
      index, 2 * index + 1, rules, ExactNumber(edge.reverse ? plane::kPi : 0),
      options.chord_error > 0 ? "" : ",\n     \"trajectory\": " + NurbsJson(edge.curves));
}

}  // namespace

std::string Order(const v1::PlanRequest& request, const v1::Trajectory& trajectory,
                  const OrderOptions& options) {
  const std::vector<Edge> cut = CutIntoEdges(request, trajectory, options.chord_error);
  // An AGV refuses an order unless it stands on the first node, heading included. It then turns
  // there by itself, as at every node, because no edge allows rotation.
  std::optional<double> heading;
  if (request.start().has_heading()) heading = request.start().heading();
  std::vector<std::string> nodes;
  std::vector<std::string> edges;
  for (size_t i = 0; i < cut.size(); ++i) {
    if (i > 0)
      heading = options.chord_error > 0 ? std::nullopt : std::optional(cut[i].FirstHeading());
    nodes.push_back(NodeJson(i, cut[i].start(), heading, options.map_id));
    edges.push_back(EdgeJson(i, cut[i], options));
  }
  const v1::TrajectoryPoint last =
      trajectory.points().empty() ? v1::TrajectoryPoint() : *trajectory.points().rbegin();
  const bool only_turns =
      cut.empty() && heading && std::abs(plane::WrapAngle(last.heading() - *heading)) > 1e-9;
  if (only_turns) {
    nodes.push_back(NodeJson(0, plane::At(last), heading, options.map_id));
    OrderOptions straight = options;
    straight.chord_error = 1;
    edges.push_back(EdgeJson(0, {.speed_limit = sim::MaxSpeed(request.profile())}, straight));
  }
  nodes.push_back(NodeJson(nodes.size(), cut.empty() ? plane::At(last) : cut.back().end(),
                           last.heading(), options.map_id));
  constexpr const char* kVersions[] = {"2.0.0", "2.1.0", "3.0.0"};
  return absl::Substitute(
      R"({
  "headerId": 0, "timestamp": "$0", "version": "$1",
  "manufacturer": $2, "serialNumber": $3,
  "orderId": $4, "orderUpdateId": 0,
  "nodes": [
$5
  ],
  "edges": [
$6
  ]
}
)",
      absl::FormatTime(
          options.version == Version::k3Point0 ? "%Y-%m-%dT%H:%M:%E3SZ" : "%Y-%m-%dT%H:%M:%E2SZ",
          options.timestamp, absl::UTCTimeZone()),
      kVersions[static_cast<int>(options.version)], JsonString(options.manufacturer),
      JsonString(options.serial_number), JsonString(options.order_id), absl::StrJoin(nodes, ",\n"),
      absl::StrJoin(edges, ",\n"));
}

}  // namespace fairway::vda5050

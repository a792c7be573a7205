// A plan as an order of VDA 5050, the interface between fleet managers and AGVs.
#pragma once

#include <string>

#include "absl/time/time.h"
#include "fairway/v1/plan.pb.h"

namespace fairway::vda5050 {

enum class Version { k2Point0, k2Point1, k3Point0 };

struct OrderOptions {
  std::string manufacturer;
  std::string serial_number;
  std::string order_id;
  std::string map_id;
  absl::Time timestamp;
  Version version = Version::k2Point1;
  // Over zero: straight edges without NURBS, as CutIntoEdges() makes them.
  double chord_error = 0;
};

// An edge's NURBS is exactly its Bezier curves, raised to one degree and joined at knots of that
// multiplicity. The first node has the heading of the request's start, if that has one. The
// request must have its map.
std::string Order(const v1::PlanRequest& request, const v1::Trajectory& trajectory,
                  const OrderOptions& options);

}  // namespace fairway::vda5050

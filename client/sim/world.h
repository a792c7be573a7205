// The true world of a simulation, which the vehicle is checked against.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fairway/client/sim/scenario.h"
#include "fairway/client/sim/shape.h"

namespace fairway::sim {

// An obstacle that may move, appear and disappear.
class Thing {
 public:
  explicit Thing(formats::Actor actor);

  const formats::Actor& actor() const { return actor_; }
  bool moves() const { return moves_; }
  bool ExistsAt(double time) const;

  struct Motion {
    Vec offset;  // of the shape from where the actor gives it
    Vec velocity;
  };
  Motion MotionAt(double time) const;
  Shape ShapeAt(double time) const { return shape_.Placed(MotionAt(time).offset); }
  // At most its distance from `box`, and much quicker to find.
  double GapAt(double time, const plane::Box& box) const;
  // As a sensor reports it.
  v1::Obstacle DetectionAt(double time) const;

 private:
  formats::Actor actor_;
  Shape shape_;
  bool moves_;
};

struct Proximity {
  double distance = plane::kInfinity;  // zero is contact
  std::string what;                    // for people
  const Thing* thing = nullptr;        // null for the boundary and the grid
};

// Whether a cell inside the grid is one to keep out of.
bool IsBlocked(const v1::OccupancyGrid& grid, size_t row, size_t column);

// Whether points all round the edge of `body` are in the corridor, unless that is empty. `leg` is
// where the search starts, and is set to where it ends.
bool InCorridor(const v1::Corridor& corridor, const Shape& body, size_t& leg);

// Immutable, so vehicles on several threads may share it.
class World {
 public:
  // `scenario` must be complete, its map one that the server accepted, and it must outlive the
  // world.
  explicit World(const Scenario& scenario);

  // The map's obstacles, the edge of its boundary, and its grid or the hidden one, which may be
  // null.
  const std::vector<Thing>& mapped() const { return mapped_; }
  const Shape& boundary_edge() const { return boundary_edge_; }
  const v1::OccupancyGrid* grid() const { return grid_; }
  const auto& zones() const { return request_.map().zones(); }
  // The things that are left to the sensor.
  const std::vector<Thing>& hidden() const { return hidden_; }

  // Everything that `body` touches at `time`, and the nearest other thing if it is within `limit`.
  std::vector<Proximity> Near(const Shape& body, double time, double limit) const;

 private:
  double GridDistance(const Shape& body, double limit) const;

  const v1::PlanRequest& request_;
  const v1::OccupancyGrid* grid_ = nullptr;
  Shape boundary_;
  Shape boundary_edge_;
  std::vector<Thing> mapped_;
  std::vector<Thing> hidden_;
};

}  // namespace fairway::sim

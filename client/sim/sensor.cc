#include "fairway/client/sim/sensor.h"

namespace fairway::sim {

Sensor::Sensor(const formats::Simulation& simulation, const World& world, uint64_t seed)
    : simulation_(simulation),
      world_(world),
      random_(seed),
      seen_(world.hidden().size()),
      removed_(world.hidden().size()) {}

v1::DriveRequest Sensor::Observe(const VehicleState& state) {
  const formats::Noise& noise = simulation_.noise();
  v1::DriveRequest request;
  request.set_time(state.time);
  v1::Pose& pose = *request.mutable_pose();
  pose.set_x(state.position.real() + noise.position() * normal_(random_));
  pose.set_y(state.position.imag() + noise.position() * normal_(random_));
  pose.set_heading(plane::WrapAngle(state.heading + noise.heading() * normal_(random_)));
  request.set_speed(state.speed * (1 + noise.speed() * normal_(random_)));

  for (size_t i = 0; i < seen_.size(); ++i) {
    const Thing& thing = world_.hidden()[i];
    const bool exists = thing.ExistsAt(state.time);
    const bool expires = thing.actor().lifetime() > 0;
    const bool is_news = exists ? expires || !seen_[i] : !expires && seen_[i] && !removed_[i];
    if (!is_news || !InView(thing, state)) continue;
    if (exists) {
      *request.add_detections() = thing.DetectionAt(state.time);
      seen_[i] = true;
    } else {
      request.add_removed_obstacle_ids(thing.actor().id());
      removed_[i] = true;
    }
  }
  return request;
}

bool Sensor::InView(const Thing& thing, const VehicleState& state) const {
  const formats::Sensor& sensor = simulation_.sensor();
  if (thing.GapAt(state.time, {state.position, state.position}) > sensor.range()) return false;

  // In the vehicle's frame.
  Shape shape = thing.ShapeAt(state.time).Placed(-state.position).Placed(Vec(), -state.heading);
  if (sensor.centers_only() && thing.actor().has_circle()) shape = Shape::Line(shape.lines()[0]);
  const double half_angle = sensor.field_of_view() / 2;
  for (const double side : {-half_angle, half_angle}) {
    if (shape.Distance(Shape::Line({Vec(), std::polar(sensor.range(), side)})) == 0) return true;
  }
  // It crosses neither side of the sector, so an edge that enters it has its nearest point inside.
  for (const plane::Points& line : shape.lines()) {
    for (size_t i = 1; i < line.size(); ++i) {
      const Vec nearest = plane::Nearest(Vec(), line[i - 1], line[i]);
      if (plane::Length(nearest) - shape.radius() <= sensor.range() &&
          std::abs(std::arg(nearest)) <= half_angle) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace fairway::sim

#include "fairway/client/sim/sensor.h"

namespace fairway::sim {

Sensor::Sensor(const formats::Simulation& simulation, const World& world, uint64_t seed)
    : simulation_(simulation),
      world_(world),
      random_(seed),
      seen_(world.hidden().size()),
      reported_(world.hidden().size()),
      removed_(world.hidden().size()) {
  for (const formats::Lidar& lidar : simulation.lidars()) lidars_.emplace_back(lidar, world);
}

Vec Sensor::JumpAt(double time) {
  const formats::Flaws& flaws = simulation_.flaws();
  if (flaws.pose_jump() == 0 || std::fmod(time / flaws.pose_jump_interval(), 2) < 1) {
    jump_ = 0;
  } else if (jump_ == 0.0) {
    jump_ = std::polar(flaws.pose_jump(),
                       std::uniform_real_distribution(-plane::kPi, plane::kPi)(random_));
  }
  return jump_;
}

v1::DriveRequest Sensor::Observe(const VehicleState& state, Mates mates) {
  const formats::Noise& noise = simulation_.noise();
  v1::DriveRequest request;
  request.set_time(state.time);
  v1::Pose& pose = *request.mutable_pose();
  const Vec position = state.position + JumpAt(state.time);
  pose.set_x(position.real() + noise.position() * normal_(random_));
  pose.set_y(position.imag() + noise.position() * normal_(random_));
  pose.set_heading(plane::WrapAngle(state.heading + noise.heading() * normal_(random_)));
  request.set_speed(state.speed * (1 + noise.speed() * normal_(random_)));
  for (Lidar& lidar : lidars_) lidar.Observe(state, mates, random_, request, seen_);
  if (simulation_.has_sensor()) Detect(state, request);
  return request;
}

void Sensor::Detect(const VehicleState& state, v1::DriveRequest& request) {
  for (size_t i = 0; i < seen_.size(); ++i) {
    const Thing& thing = world_.hidden()[i];
    const bool exists = thing.ExistsAt(state.time);
    const bool expires = thing.actor().lifetime() > 0;
    const bool is_news =
        exists ? expires || !reported_[i] : !expires && reported_[i] && !removed_[i];
    if (!is_news || !InView(thing, state)) continue;
    if (exists) {
      *request.add_detections() = thing.DetectionAt(state.time);
      seen_[i] = reported_[i] = true;
    } else {
      request.add_removed_obstacle_ids(thing.actor().id());
      removed_[i] = true;
    }
  }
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

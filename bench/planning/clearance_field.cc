#include "clearance_field.h"

#include "fairway/planner/world/world.h"

namespace fairway::bench {

ClearanceField::ClearanceField(const std::shared_ptr<const PreparedMap>& map, const Box& box,
                               double radius)
    : box_(box), radius_(radius), step_(radius), columns_(1 + box.size().x / step_) {
  constexpr double kFarthest = 16;  // radii
  const World world(map);
  const double slack = step_ / std::sqrt(2.0);
  const int rows = 1 + box.size().y / step_;
  cells_.resize(static_cast<size_t>(rows) * columns_);
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns_; ++column) {
      const Vec2 center = box.low + step_ * Vec2{column + 0.5, row + 0.5};
      if (world.SolidAt(center) != nullptr) continue;
      const double room = world.Nearest({center, center}, kFarthest * radius).distance - radius;
      Cell& cell = cells_[row * columns_ + column];
      cell = {static_cast<float>(room - slack), static_cast<int>(features_.size())};
      if (std::abs(room) > slack) continue;
      world.ForEachNear({center, center}, radius + slack, [&](const Feature& feature) {
        if (Distance(feature.core, center) > feature.radius + radius + slack) return;
        features_.push_back(feature);
        ++cell.count;
      });
    }
  }
}

double ClearanceField::RoomAt(Vec2 point) const {
  if (!box_.Contains(point)) return -1;
  const Vec2 place = (point - box_.low) / step_;
  const Cell& cell = cells_[static_cast<int>(place.y) * columns_ + static_cast<int>(place.x)];
  if (cell.count == 0) return cell.room;
  for (int i = cell.first; i < cell.first + cell.count; ++i) {
    if (SquaredDistance(features_[i].core, point) < Square(radius_ + features_[i].radius))
      return -1;
  }
  return 0;
}

}  // namespace fairway::bench

#include "random_case.h"

namespace fairway::test {
namespace {

class Maker {
 public:
  Maker(uint64_t seed, std::string_view kind)
      : random_(seed),
        kind_(kind),
        scale_(Is("scale") ? std::pow(10, random_.Uniform(-2, 3)) : 1),
        center_(Is("utm") ? Vec2{5.4e5, 5.8e6} + random_.Point(1e5) : Vec2{}) {}

  Case Make() {
    MakeProfile();
    const int count = Is("dense") ? 75 : Is("course") ? 6 : Is("car") || Is("body") ? 14 : 25;
    map_.obstacles = RandomObstacles(random_, count, scale_, center_);
    if (Is("grid")) MakeGrid();
    if (Is("course")) {
      MakeCourse();
    } else {
      query_.start = Is("margin") ? StartInMargin() : Place(Is("moving") ? 1.5 : 0.02);
      query_.mission.goal = Place(0.02);
    }
    for (int i = Is("via") ? 1 + random_.Below(3) : 0; i > 0; --i) {
      query_.mission.via.push_back(Place(0.8).position);
    }
    if (Is("moving")) query_.start_speed = random_.Uniform(0.1, 1) * query_.profile.max_speed;
    return {std::move(map_), std::move(query_)};
  }

 private:
  bool Is(std::string_view word) const { return kind_.find(word) != std::string_view::npos; }
  double Length(double low, double high) { return scale_ * random_.Uniform(low, high); }

  void MakeProfile() {
    VehicleProfile& profile = query_.profile;
    profile = {.footprint = {Is("point") ? 0 : Length(0.1, 0.5)},
               .safety_margin = Is("margin") || random_.Chance(0.5) ? Length(0.03, 0.15) : 0,
               .preferred_clearance = Is("roomy") ? Length(0.05, 1) : 0,
               .max_speed = Length(0.5, 2),
               .max_acceleration = Length(0.5, 2),
               .max_deceleration = Length(1.5, 3),
               .max_lateral_acceleration = Length(0.5, 3),
               .can_reverse = Is("reverse")};
    if (random_.Chance(0.5)) profile.max_yaw_rate = random_.Uniform(0.7, 3);
    if (Is("body")) {
      const Vec2 low{-Length(0.15, 0.5), -Length(0.15, 0.35)};
      const Vec2 high{Length(0.3, 1), Length(0.15, 0.35)};
      auto& outline = profile.footprint.outline = Rectangle(low, high).points;
      if (random_.Chance(0.3)) {
        outline[2] = high / 2;
        outline.insert(outline.begin() + 3, {high.x / 2, high.y});
        outline.insert(outline.begin() + 2, {high.x, high.y / 2});
      }
    }
    if (Is("car")) profile.max_curvature = 1 / Length(0.5, 1.8);
    if (Is("rate")) profile.max_curvature_rate = *profile.max_curvature / Length(0.3, 1.5);
  }

  void MakeGrid() {
    constexpr int kSide = 40;
    OccupancyGrid& grid = map_.grid.emplace(OccupancyGrid{kSide, kSide, 0.7 * scale_});
    grid.origin.heading = random_.Angle();
    grid.origin.position =
        center_ - Rotated(14 * Vec2{scale_, scale_}, Direction(grid.origin.heading));
    for (int i = 0; i < kSide * kSide; ++i) {
      grid.cells.push_back(!random_.Chance(0.05) ? 0 : random_.Chance(0.5) ? 100 : 255);
    }
  }

  void MakeCourse() {
    Corridor& corridor = query_.mission.corridor;
    Pose pose{center_ + random_.Point(8 * scale_), random_.Angle()};
    query_.start = EndAt(pose);
    for (int legs = 2 + random_.Below(7); legs > 0; --legs) {
      corridor.push_back({pose.position, Length(3, 6)});
      if (random_.Chance(0.3)) corridor.back().speed_limit = Length(0.3, 1);
      if (corridor.size() > 1) pose.heading += random_.Uniform(-1.9, 1.9);
      pose.position += Length(4, 12) * Direction(pose.heading);
    }
    corridor.push_back({pose.position, corridor.back().width});
    query_.mission.goal = EndAt(pose);
    std::erase_if(map_.obstacles, [&](const Obstacle& obstacle) {
      const Map alone{.obstacles = {obstacle}};
      return std::min(TrueClearance(alone, {}, {query_.start.position}),
                      TrueClearance(alone, {}, pose)) < 3 * scale_;
    });
  }

  Endpoint EndAt(const Pose& pose) {
    Endpoint end{pose.position};
    if (Is("car") || Is("body") || Is("moving") || random_.Chance(0.5)) end.heading = pose.heading;
    if (Is("rate")) end.curvature = random_.Uniform(-0.3, 0.3) * *query_.profile.max_curvature;
    return end;
  }

  // A pose whose clearance beyond the margin is between `least` and `most`. Removes obstacles if
  // there seems to be none.
  Endpoint PlaceBetween(double least, double most) {
    for (int tries = 1;; ++tries) {
      const Pose pose{center_ + random_.Point(9.5 * scale_), random_.Angle()};
      const double spare =
          TrueClearance(map_, query_.profile.footprint, pose) - query_.profile.safety_margin;
      if (spare > least && spare < most) return EndAt(pose);
      if (tries % 5000 == 0 && map_.obstacles.size() > 1) map_.obstacles.pop_back();
    }
  }
  Endpoint Place(double room) { return PlaceBetween(room * scale_, kInfinity); }
  Endpoint StartInMargin() { return PlaceBetween(-0.9 * query_.profile.safety_margin, 0); }

  Random random_;
  std::string_view kind_;
  double scale_;
  Vec2 center_;
  Map map_;
  Query query_;
};

}  // namespace

Case RandomCase(uint64_t seed, std::string_view kind) { return Maker(seed, kind).Make(); }

}  // namespace fairway::test

#include "random_case.h"

#include <algorithm>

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
    if (Is("zones")) MakeZones();
    if (Is("track")) MakeTrack();
    query_.mission.may_stop_to_turn = Is("turns");
    if (Is("dock")) MakeApproach();
    if (Is("inertia")) query_.profile.max_yaw_acceleration = random_.Uniform(0.3, 3);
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

  void MakeZones() {
    for (int i = 0; i < 6; ++i) {
      const Pose pose{center_ + random_.Point(9 * scale_), random_.Angle()};
      const Vec2 half{Length(0.5, 6), Length(0.5, 2)};
      Zone& zone = map_.zones.emplace_back(Zone{std::to_string(i), Rectangle(-half, half)});
      for (Vec2& p : zone.area.points) p = pose.position + Rotated(p, Direction(pose.heading));
      if (i % 2 == 0) {
        zone.one_way = pose.heading;
      } else {
        zone.speed_limit = random_.Uniform(0.1, 0.8) * query_.profile.max_speed;
      }
    }
  }

  // A noisy record of a drive, with posts near it in place of the other obstacles.
  void MakeTrack() {
    Mission& mission = query_.mission;
    const double sharpest = std::min(0.6 * query_.profile.CurvatureLimit(), 1.5 / scale_);
    const double step = Length(0.02, 0.4);
    const double noise = Length(0, 0.03);
    mission.via_tolerance = 4 * noise + Length(0.02, 0.3);
    Pose pose{query_.start.position, query_.start.heading.value_or(0)};
    map_.obstacles.clear();
    for (int bend = 0; bend < 8; ++bend) {
      const double curvature = random_.Uniform(-sharpest, sharpest);
      for (int i = static_cast<int>(Length(1, 4) / step); i > 0; --i) {
        pose.position += step * Direction(pose.heading + curvature * step / 2);
        pose.heading += curvature * step;
        mission.via.push_back(pose.position + Vec2{random_.Normal(noise), random_.Normal(noise)});
      }
    }
    mission.goal = {pose.position};
    const double room = query_.profile.footprint.OuterRadius() + query_.profile.safety_margin;
    for (int i = 0; i < 40; ++i) {
      const Vec2 post = mission.via[random_.Below(static_cast<int>(mission.via.size()))] +
                        random_.Point(2 * room);
      const auto is_near = [&](Vec2 point) {
        return Distance(point, post) < room + 2 * noise + step / 2;
      };
      if (std::ranges::none_of(mission.via, is_near) && !is_near(query_.start.position) &&
          !is_near(pose.position))
        map_.obstacles.push_back(Disc(post, 0));
    }
  }

  // Clears the ground from which the goal is approached forwards.
  void MakeApproach() {
    Endpoint& goal = query_.mission.goal;
    if (!goal.heading) goal.heading = random_.Angle();
    goal.curvature.reset();
    const double length = query_.mission.approach_distance = Length(0.3, 2);
    const double room =
        length + query_.profile.footprint.OuterRadius() + query_.profile.safety_margin;
    std::erase_if(map_.obstacles, [&](const Obstacle& obstacle) {
      return TrueClearance({.obstacles = {obstacle}}, {},
                           {goal.position - length * Direction(*goal.heading)}) < room;
    });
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

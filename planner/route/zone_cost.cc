#include "fairway/planner/route/zone_cost.h"

#include <algorithm>

namespace fairway {

// A piece turns too little to pass through a forbidden direction between two that are allowed.
bool ZoneCost::Allows(const Arc& arc, int zone) const {
  constexpr double kTolerance = kOneWayTolerance / 4;  // the rest is left to smoothing
  const Zones::Rule& rule = zones_.rule(zone);
  return !rule.one_way ||
         (rule.Allows(arc.gear() * Direction(arc.start.heading), kTolerance) &&
          rule.Allows(arc.gear() * Direction(arc.start.heading + arc.turn()), kTolerance));
}

bool ZoneCost::Walk(const Arc& arc, double reach, Visitor visit) const {
  if (arc.length == 0) return true;
  const double length = std::abs(arc.length);
  const double turn = std::abs(arc.turn());
  if (turn <= kPi / 2) {
    const double error = turn * (length / 8 + body_.lever() / 2);
    const Vec2 facing = body_.is_disc() ? Vec2{} : Direction(arc.start.heading + arc.turn() / 2);
    const Zones::Visits visits =
        zones_.VisitsOf(body_, {arc.start.position, arc.End().position}, facing, reach + error);
    constexpr size_t kMany = 16;
    if (visits.size() > kMany && deadline_.Expired()) return false;
    const auto is_settled = [&](const Zones::Visit& met) {
      if (!Binds(met.zone)) return true;
      if (!Allows(arc, met.zone))
        return error <= resolution_ / 16 && (met.is_throughout || length <= resolution_ / 16);
      return zones_.rule(met.zone).one_way ||
             (error <= resolution_ && (met.is_throughout || length <= resolution_));
    };
    if (std::ranges::all_of(visits, is_settled)) return visit(arc, visits);
  }
  return Walk(arc.Part(0, 0.5), reach, visit) && Walk(arc.Part(0.5, 1), reach, visit);
}

double ZoneCost::Of(std::span<const Arc> arcs, double reach) const {
  if (zones_.empty()) return 0;
  double cost = 0;
  double last_speed = 0;
  const auto add = [&](const Arc& piece, const Zones::Visits& visits) {
    double speed = cruise_;
    for (const Zones::Visit& met : visits) {
      if (!Allows(piece, met.zone)) return false;
      speed = std::min(speed, zones_.rule(met.zone).speed_limit);
    }
    cost += std::abs(piece.length) * (cruise_ / speed - 1);
    if (last_speed > 0)
      cost += cruise_ * ramp_ * Square(speed - last_speed) / (2 * std::max(speed, last_speed));
    last_speed = speed;
    return true;
  };
  const bool is_lawful =
      std::ranges::all_of(arcs, [&](const Arc& arc) { return Walk(arc, reach, add); });
  return is_lawful ? cost : kInfinity;
}

std::optional<int> ZoneCost::WrongWay(std::span<const Arc> arcs) const {
  std::optional<int> wrong;
  const auto check = [&](const Arc& piece, const Zones::Visits& visits) {
    for (const Zones::Visit& met : visits) {
      if (!Allows(piece, met.zone)) wrong = met.zone;
    }
    return !wrong;
  };
  for (size_t i = 0; i < arcs.size() && !wrong; ++i) Walk(arcs[i], 0, check);
  return wrong;
}

std::vector<ZoneStay> ZoneCost::Stays(std::span<const Arc> arcs) const {
  std::vector<ZoneStay> stays;
  if (zones_.empty()) return stays;
  std::vector<int> latest(zones_.size(), -1);
  double driven = 0;
  bool is_one_way = false;
  const auto add = [&](const Arc& piece, const Zones::Visits& visits) {
    const double end = driven + std::abs(piece.length);
    for (const Zones::Visit& met : visits) {
      if (zones_.rule(met.zone).one_way.has_value() != is_one_way || !Allows(piece, met.zone))
        continue;
      int& stay = latest[met.zone];
      if (stay < 0 || stays[stay].to < driven) {
        stay = static_cast<int>(stays.size());
        stays.push_back({met.zone, driven});
      }
      stays[stay].to = end;
    }
    driven = end;
    return true;
  };
  for (const Arc& arc : arcs) Walk(arc, 0, add);
  driven = 0;
  is_one_way = true;
  for (const Arc& arc : arcs) Walk(arc, 2 * resolution_, add);
  return stays;
}

}  // namespace fairway

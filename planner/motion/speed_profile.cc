#include "fairway/planner/motion/speed_profile.h"

#include <algorithm>

#include "fairway/planner/curves/curvature_ratio.h"

namespace fairway {
namespace {

// Seconds from a detection until the vehicle brakes, beyond its latency: two updates at 20 Hz.
constexpr double kReactionTime = 0.1;
// A vehicle stands when it is under this share of its top speed, or of 1 m/s if that is less.
constexpr double kRestShare = 0.04;
// A piece is halved until it turns less than this many radians, and until the speed that its
// sharpest place allows is within this share of what its flatter end allows.
constexpr double kLargestTurn = 0.25;
constexpr double kSpeedEvenness = 0.8;
constexpr int kEvennessDepth = 3;
constexpr int kMaxDepth = 24;
// A piece that is partly in a slow zone is halved until that loses no more than this many seconds.
constexpr double kNegligibleLoss = 0.02;
// A piece gets points of its own if its squared speed can be this many times that at an end.
constexpr double kWorthARamp = 1.05;

// A part of a segment with one speed limit.
struct Piece {
  int segment;
  double from, to;
  double length;
  double hard_limit;  // squared: what the vehicle cannot exceed
  double limit;       // squared: what it should keep to
  double acceleration;
  double deceleration;
  bool starts_at_rest;  // at a change of direction or a turn on the spot
};

class Cutter {
 public:
  Cutter(const Path& path, const VehicleProfile& profile, const SpeedRequest& request)
      : profile_(profile), request_(request) {
    pieces_.reserve(3 * path.size());
    for (segment_ = 0; segment_ < std::ssize(path); ++segment_) {
      const Bezier curve = path[segment_].curve.Translated(-path[segment_].curve.front());
      cruise_ = CruiseSpeed(profile, path[segment_].reverse);
      const size_t first = pieces_.size();
      Cut(curve, CurvatureRatio::OfCurvature(curve), 0, 1, 0);
      pieces_[first].starts_at_rest =
          segment_ > 0 &&
          (path[segment_ - 1].reverse != path[segment_].reverse ||
           (profile.turns_on_spot() && TurnBetween(path[segment_ - 1], path[segment_]) != 0));
    }
  }

  std::vector<Piece> Take() { return std::move(pieces_); }

 private:
  // The least and the greatest limit of the zones over the next `length`.
  std::pair<double, double> ZoneLimits(double length) {
    const auto& zones = request_.zones;
    if (zones.empty()) return {kInfinity, kInfinity};
    while (zone_ + 1 < zones.size() && zones[zone_ + 1].distance <= driven_) ++zone_;
    std::pair<double, double> limits(kInfinity, 0);
    for (size_t i = zone_; i < zones.size() && zones[i].distance <= driven_ + length; ++i) {
      limits = {std::min(limits.first, zones[i].limit), std::max(limits.second, zones[i].limit)};
    }
    return limits;
  }

  void Cut(const Bezier& curve, const CurvatureRatio& curvature, double from, double to,
           int depth) {
    double polygon = 0;  // at least the length
    for (int i = 0; i < curve.degree(); ++i)
      polygon += Distance(curve.points()[i], curve.points()[i + 1]);
    const double sharpest = curvature.UpperBound();
    const double bend_speed = BendSpeed(profile_, sharpest);
    const double braked = Square(request_.start_speed) - 2 * profile_.max_deceleration * driven_;
    const auto [slowest, fastest] = ZoneLimits(polygon);
    const bool is_uneven =
        depth < kEvennessDepth && bend_speed < kSpeedEvenness * cruise_ &&
        bend_speed < kSpeedEvenness * BendSpeed(profile_, curvature.AtEnds().first);
    const bool blocks_start = depth < 10 && Square(bend_speed) < braked;
    const bool straddles =
        polygon * (1 / slowest - 1 / std::min(fastest, cruise_)) > kNegligibleLoss;
    if (depth < kMaxDepth &&
        (!(sharpest * polygon <= kLargestTurn) || is_uneven || blocks_start || straddles)) {
      const auto curves = curve.Split(0.5);
      const auto ratios = curvature.Halves();
      Cut(curves.first, ratios.first, from, (from + to) / 2, depth + 1);
      Cut(curves.second, ratios.second, (from + to) / 2, to, depth + 1);
      return;
    }
    const double length = curve.Length();
    pieces_.push_back({segment_, from, to, length, Square(std::min(bend_speed, profile_.max_speed)),
                       Square(std::min({(1 - request_.reserve) * bend_speed, cruise_, slowest})),
                       profile_.max_acceleration,
                       (1 - request_.reserve) * profile_.max_deceleration});
    if (profile_.max_yaw_acceleration) LimitYawAcceleration(curve, sharpest, pieces_.back());
    driven_ += length;
  }

  // The yaw rate changes by speed^2 * curvature rate + acceleration * curvature. The first term is
  // given at least half of the limit, and the second what the first then leaves.
  void LimitYawAcceleration(const Bezier& curve, double sharpest, Piece& piece) const {
    constexpr double kRateTolerance = 0.1;
    const double most = (1 - request_.reserve) * *profile_.max_yaw_acceleration;
    const double for_rate =
        std::max(most / 2, most - sharpest * std::max(piece.acceleration, piece.deceleration));
    const double rate = Maximum(CurvatureRatio::OfCurvatureRate(curve), kRateTolerance,
                                0.1 * for_rate / piece.limit);
    piece.limit = std::min(piece.limit, for_rate / rate);
    piece.hard_limit = std::min(piece.hard_limit, *profile_.max_yaw_acceleration / rate);
    const double hardest = (most - piece.limit * rate) / sharpest;
    piece.acceleration = std::min(piece.acceleration, hardest);
    piece.deceleration = std::min(piece.deceleration, hardest);
  }

  const VehicleProfile& profile_;
  const SpeedRequest& request_;
  double cruise_ = 0;
  std::vector<Piece> pieces_;
  int segment_ = 0;
  size_t zone_ = 0;
  double driven_ = 0;
};

// The squared speeds, at the start of each piece and at the end, from which all ahead can be kept.
// Without `deceleration`, each piece's own is used.
std::vector<double> BackwardPass(const std::vector<Piece>& pieces, double Piece::*limit,
                                 std::optional<double> deceleration = std::nullopt) {
  std::vector<double> squared(pieces.size() + 1, 0);
  for (size_t i = pieces.size(); i-- > 0;) {
    const Piece& piece = pieces[i];
    squared[i] =
        std::min(piece.*limit,
                 squared[i + 1] + 2 * deceleration.value_or(piece.deceleration) * piece.length);
    if (i == 0) break;
    squared[i] = piece.starts_at_rest ? 0 : std::min(squared[i], pieces[i - 1].*limit);
  }
  return squared;
}

class PointWriter {
 public:
  explicit PointWriter(const Path& path) : path_(path) {}

  // Adds the point that is `along` metres into `piece`, which begins at `start`.
  void Add(const Piece& piece, double start, double along, double squared_speed) {
    const PathSegment& segment = path_[piece.segment];
    const double t = along <= 0              ? piece.from
                     : along >= piece.length ? piece.to
                                             : ParameterAt(piece, along);
    const Jet jet = segment.curve.JetAt(t);
    TrajectoryPoint point{
        .distance = start + along,
        .position = t == 1 ? segment.curve.back() : jet.position,
        .heading = AngleOf(segment.sign() * jet.velocity),
        .curvature = segment.sign() * jet.Curvature(),
        .speed = squared_speed > 0 ? segment.sign() * std::sqrt(squared_speed) : 0};
    if (!points.empty()) {
      const TrajectoryPoint& last = points.back();
      const double sum = std::abs(last.speed) + std::abs(point.speed);
      point.time = last.time + (sum > 0 ? 2 * (point.distance - last.distance) / sum : 0);
    }
    points.push_back(point);
  }

  // The vehicle stands while it turns, and its steering is wound, to how a segment begins.
  void Stand(int segment, const VehicleProfile& profile) {
    const TrajectoryPoint last = points.back();
    TrajectoryPoint point = last;
    point.curvature = path_[segment].SteeredCurvatureAt(0);
    if (TurnBetween(path_[segment - 1], path_[segment]) != 0)
      point.heading = path_[segment].HeadingAt(0);
    point.time += std::max(std::abs(point.curvature - last.curvature) / WindingSpeed(profile),
                           SpinTime(profile, last.heading, point.heading));
    if (point.time > last.time) points.push_back(point);
  }

  std::vector<TrajectoryPoint> points;

 private:
  double ParameterAt(const Piece& piece, double along) const {
    const Bezier& whole = path_[piece.segment].curve;
    const Bezier part = whole.Translated(-whole.front()).Part(piece.from, piece.to);
    double t = along / piece.length;
    for (int step = 0; step < 8 && t > 0; ++step) {
      const double excess = part.Part(0, t).Length() - along;
      t = std::clamp(t - excess / Norm(part.JetAt(t).velocity), t / 2, (1 + t) / 2);
      if (std::abs(excess) < 1e-3 * along) break;
    }
    return std::lerp(piece.from, piece.to, t);
  }

  const Path& path_;
};

void AddSpins(const VehicleProfile& profile, const SpeedRequest& request,
              std::vector<TrajectoryPoint>& points) {
  if (!profile.turns_on_spot()) return;
  constexpr double kShortestSpin = 1e-4;  // s
  if (request.start_heading && request.start_speed == 0) {
    const double time = SpinTime(profile, *request.start_heading, points.front().heading);
    if (time > kShortestSpin) {
      TrajectoryPoint first = points.front();
      first.heading = WrapAngle(*request.start_heading);
      for (TrajectoryPoint& point : points) point.time += time;
      points.insert(points.begin(), first);
    }
  }
  if (request.goal_heading) {
    TrajectoryPoint last = points.back();
    const double time = SpinTime(profile, last.heading, *request.goal_heading);
    last.time += time;
    last.heading = WrapAngle(*request.goal_heading);
    if (time > kShortestSpin) points.push_back(last);
  }
}

}  // namespace

std::vector<SpeedZone> SpeedZones(const Path& path, const Course& course, double from_station) {
  const auto is_limited = [](const Leg& leg) { return leg.speed_limit < kInfinity; };
  if (std::ranges::none_of(course.legs(), is_limited)) return {};
  const std::vector<Milestone> milestones = course.Follow(path, from_station);
  std::vector<SpeedZone> zones;
  for (size_t i = 0; i + 1 < milestones.size(); ++i) {
    const auto [from, to] = std::minmax(milestones[i].station, milestones[i + 1].station);
    double limit = kInfinity;
    for (const Leg& leg : course.Between(from, to)) limit = std::min(limit, leg.speed_limit);
    if (zones.empty() || limit != zones.back().limit)
      zones.push_back({milestones[i].distance, limit});
  }
  return zones;
}

std::optional<std::vector<TrajectoryPoint>> AssignSpeeds(const Path& path,
                                                         const VehicleProfile& profile,
                                                         const SpeedRequest& request) {
  const std::vector<Piece> pieces = Cutter(path, profile, request).Take();
  double speed = Square(request.start_speed);
  if (speed > 0 &&
      speed * (1 - 1e-6) > BackwardPass(pieces, &Piece::hard_limit, profile.max_deceleration)[0]) {
    return std::nullopt;
  }
  const std::vector<double> allowed = BackwardPass(pieces, &Piece::limit);

  PointWriter writer(path);
  writer.points.reserve(pieces.size() + pieces.size() / 4 + 4);
  writer.Add(pieces[0], 0, 0, speed);
  double driven = 0;
  for (size_t i = 0; i < pieces.size(); ++i) {
    const Piece& piece = pieces[i];
    if (piece.starts_at_rest) writer.Stand(piece.segment, profile);
    const double up = 2 * piece.acceleration;
    const double down = 2 * piece.deceleration;
    // Within a piece the vehicle reaches a steady speed, keeps it, and brakes for the next.
    const double hardest = 2 * profile.max_deceleration;
    const bool must_stop = allowed[i + 1] == 0;
    const double next = must_stop ? 0
                                  : std::max(speed - hardest * piece.length,
                                             std::min(speed + up * piece.length, allowed[i + 1]));
    double steady =
        std::min(piece.limit, (speed * down + next * up + up * down * piece.length) / (up + down));
    // Points are kept apart, so a ramp that would be shorter is made gentler.
    const double apart = 1e-6 * piece.length;
    const double ramp = 2 * apart;
    double reached = steady >= speed ? (steady - speed) / up : (speed - steady) / hardest;
    if (steady > kWorthARamp * speed && reached < ramp) {
      reached = ramp;
      steady = std::min(steady, next + down * (piece.length - ramp));
    }
    double left = piece.length - (steady - next) / down;
    if (steady > kWorthARamp * next && left > piece.length - ramp) {
      left = piece.length - ramp;
      steady = std::min(steady, speed + up * left);
      if (steady >= speed) reached = std::min(reached, left);
    }
    if (steady >= next && reached <= left + apart &&
        (steady > kWorthARamp * std::min(speed, next) || steady < speed)) {
      if (reached > apart && reached < piece.length - apart)
        writer.Add(piece, driven, reached, steady);
      if (left > std::max(reached, 0.0) + apart && left < piece.length - apart)
        writer.Add(piece, driven, left, steady);
    }
    writer.Add(piece, driven, piece.length, next);
    driven += piece.length;
    speed = next;
  }
  AddSpins(profile, request, writer.points);
  return std::move(writer.points);
}

double CruiseSpeed(const VehicleProfile& profile, bool reverse) {
  return std::min(profile.TopSpeed(reverse), SensorSpeed(profile, kReactionTime));
}

double SensorSpeed(const VehicleProfile& profile, double delay) {
  if (!profile.sensor_range) return kInfinity;
  const double free =
      *profile.sensor_range - profile.footprint.OuterRadius() - profile.safety_margin;
  return StoppingSpeed(free, profile.max_deceleration, profile.command_latency + delay);
}

bool IsAtRest(const VehicleProfile& profile, double speed) {
  return std::abs(speed) <= kRestShare * std::min(profile.max_speed, 1.0);
}

double BendSpeed(const VehicleProfile& profile, double curvature) {
  const double radius = 1 / std::abs(curvature);
  return std::min(std::sqrt(profile.max_lateral_acceleration * radius),
                  profile.max_yaw_rate.value_or(kInfinity) * radius);
}

double SharpestCurvature(const VehicleProfile& profile, double speed) {
  return std::min({profile.CurvatureLimit(), profile.max_lateral_acceleration / Square(speed),
                   profile.max_yaw_rate.value_or(kInfinity) / std::abs(speed)});
}

double SpinTime(const VehicleProfile& profile, double from_heading, double to_heading) {
  const double turn = std::abs(WrapAngle(to_heading - from_heading));
  const double rate = profile.max_yaw_rate.value_or(VehicleProfile::kDefaultSpinRate);
  const double acceleration = profile.max_yaw_acceleration.value_or(kInfinity);
  return turn * acceleration < Square(rate) || turn == 0 ? 2 * std::sqrt(turn / acceleration)
                                                         : turn / rate + rate / acceleration;
}

}  // namespace fairway

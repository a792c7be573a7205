#include "fairway/planner/smoothing/step_model.h"

#include <algorithm>

#include "fairway/planner/smoothing/fit.h"

namespace fairway {
namespace {

// How fast the preferred clearance is regained after an anchor, in metres a metre.
constexpr double kLeavingSlope = 0.25;
// In a gap that is too narrow for the preferred clearance, the share of the room that is sought on
// both sides. The rest leaves the path free to stay smooth.
constexpr double kRoomShare = 0.8;
// How far a preferred clearance gives way to a unit of force, as a share of itself. The force at a
// corner is about its turn in radians.
constexpr double kPreferenceSoftness = 0.05;
// The same for a hard limit, as a share of the allowance.
constexpr double kLimitSoftness = 0.002;
// The same for a fence, as a share of the vehicle's scale: it is between the two.
constexpr double kFenceSoftness = 0.015;

BandedQp::Row Scaled(BandedQp::Row row, double factor) {
  for (double& value : row) value *= factor;
  return row;
}

BandedQp::Row CurvatureGradient(const SpanModel& model, double t, double curvature) {
  const Vec2 velocity = model.VelocityAt(t);
  const double inverse = 1 / Norm(velocity);
  const double cubed = inverse * inverse * inverse;
  return model.Gradient(
      t, {}, -cubed * LeftOf(model.AccelerationAt(t)) - 3 * curvature * Square(inverse) * velocity,
      cubed * LeftOf(velocity));
}

double CurvatureAt(const SpanModel& model, double t) {
  return Jet{{}, model.VelocityAt(t), model.AccelerationAt(t)}.Curvature();
}

}  // namespace

StepModel::StepModel(const SmoothingProblem& problem, const World& world, const Body& body)
    : problem_(problem),
      body_(body),
      finder_(world, body, problem.start.position, problem.route.front().gear()),
      rounding_(RoundingAt(problem.start.position)) {
  const double limit = problem.margin + problem.preferred_clearance + problem.scale;
  const auto anchor = [&](double at, const Pose& pose) {
    const Vec2 facing = Direction(pose.heading);
    double clearance = body.Nearest(world, {}, facing, limit, pose.position).distance;
    if (problem.course != nullptr) {
      const double station = StationAt(problem_.milestones, at);
      const double slack = problem.course->SlackAt(station) + body.lever();
      clearance = std::min(clearance,
                           body.DepthIn(problem.course->Between(station - slack, station + slack),
                                        {pose.position, pose.position}, facing, problem.margin));
    }
    if (clearance < limit) anchors_.push_back({at, clearance});
    return clearance;
  };
  start_clearance_ = anchor(0, {problem.start.position, problem.route.front().start.heading});
  for (const Pin& pin : problem.pins) {
    if (body.is_disc() && pin.tolerance == 0) anchor(pin.distance, {pin.position});
  }
  anchor(Length(problem.route), {problem.goal.position, problem.route.back().End().heading});
}

void StepModel::PlaceNormals(const Spline& spline) {
  const int count = static_cast<int>(spline.points.size());
  normals_.assign(count, Vec2{});
  for (int i = 0; i < count; ++i) {
    double left = allowance_.stride;
    double right = allowance_.stride;
    if (i >= FixedPointCount(problem_.start) && i < count - FixedPointCount(problem_.goal)) {
      const Vec2 before = spline.points[i] - spline.points[i - 1];
      const Vec2 after = spline.points[i + 1] - spline.points[i];
      const Vec2 bend = Normalized(after) - Normalized(before);
      normals_[i] = LeftOf(Normalized(Normalized(after) + Normalized(before)));
      // Neighbours that move towards the centre of a bend must not meet there.
      const double turn = Dot(bend, normals_[i]);
      const double inwards = 0.4 * std::min(Norm(before), Norm(after)) / std::abs(turn);
      (turn > 0 ? left : right) =
          std::min(allowance_.stride, std::max(inwards, 1e-3 * allowance_.stride));
    }
    qp_.Bound(i, -right, left);
  }
}

// Keeps |value + row . x| under `limit`. `unit` turns it into about a sideways distance.
void StepModel::AddBand(int span, BandedQp::Row row, double value, double limit, double unit) {
  const double softness = kLimitSoftness * allowance_.clearance;
  excess_ += std::max(std::abs(value) - limit, 0.0) * unit;
  for (const double sign : {1, -1}) {
    qp_.Require(span, Scaled(row, -sign * unit), (sign * value - limit) * unit, softness);
  }
}

bool StepModel::AddCurvatureLimit(const SpanModel& model, int span, double t, double distance) {
  const double curvature = CurvatureAt(model, t);
  const double limit = problem_.steering.LimitAt(distance);
  // A spline that is far from the limit does not jump to it in a step.
  if (std::abs(curvature) < (t == 0.5 ? 0.5 : 0.3) * limit && !problem_.start.heading) return true;
  if (std::abs(curvature) < 0.5 * limit && t == 0.5) return true;
  const double squared_speed = SquaredNorm(model.VelocityAt(t));
  const double noise = 60 * rounding_ / squared_speed;  // from storing the control points
  const BandedQp::Row row = CurvatureGradient(model, t, curvature);
  if (row != BandedQp::Row{}) {
    const double wanted = std::max(limit * (1 - allowance_.steering) - noise, limit / 2);
    AddBand(span, row, curvature, wanted, std::sqrt(squared_speed) / limit);
  }
  return std::abs(curvature) <= limit * (1 + 1e-9);
}

bool StepModel::AddRateLimit(const SpanModel& model, int span, double t) {
  const Vec2 v = model.VelocityAt(t);
  const Vec2 a = model.AccelerationAt(t);
  const Vec2 j = model.jerk();
  const double s = SquaredNorm(v);
  const double cubed = 1 / (s * s * s);
  const double rate = (Cross(v, j) * s - 3 * Cross(v, a) * Dot(v, a)) * cubed;
  const Vec2 by_velocity = cubed * (-s * LeftOf(j) + 2 * Cross(v, j) * v +
                                    3 * Dot(v, a) * LeftOf(a) - 3 * Cross(v, a) * a) -
                           6 * rate / s * v;
  const Vec2 by_acceleration = -3 * cubed * (Dot(v, a) * LeftOf(v) + Cross(v, a) * v);
  const BandedQp::Row row =
      model.Gradient(t, {}, by_velocity, by_acceleration, cubed * s * LeftOf(v));
  const double limit = *problem_.max_curvature_rate;
  const double noise = 200 * rounding_ / (s * std::sqrt(s));
  if (row != BandedQp::Row{}) {
    AddBand(span, row, rate, std::max(limit * (1 - 3 * allowance_.steering) - noise, limit / 2),
            s / problem_.steering.max_curvature);
  }
  return std::abs(rate) <= limit * (1 + 1e-9);
}

// Length and bending by two-point Gauss quadrature, each with its Gauss-Newton Hessian.
bool StepModel::AddShape(const SpanModel& model, int span, bool is_last, Report& report) {
  double length = 0;
  for (const double t : {0.21132486540518713, 0.78867513459481287}) {
    const Vec2 velocity = model.VelocityAt(t);
    const double speed = Norm(velocity);
    const Vec2 tangent = velocity / speed;
    const double curvature = Cross(tangent, model.AccelerationAt(t)) / Square(speed);
    const double density = problem_.length_weight + problem_.bending_weight * Square(curvature);
    const BandedQp::Row bend = CurvatureGradient(model, t, curvature);
    qp_.AddLinear(span, model.Gradient(t, {}, tangent), density / 2);
    qp_.AddSquare(span, model.Gradient(t, {}, LeftOf(tangent)), density / (2 * speed));
    qp_.AddLinear(span, bend, problem_.bending_weight * curvature * speed);
    qp_.AddSquare(span, bend, problem_.bending_weight * speed);
    length += speed / 2;
    report.cost += density * speed / 2;
  }
  bool holds = AddCurvatureLimit(model, span, 0, driven_);
  holds &= AddCurvatureLimit(model, span, 0.5, driven_ + length / 2);
  if (is_last) holds &= AddCurvatureLimit(model, span, 1, driven_ + length);
  // Near its limit, curvature must be watched between those places too.
  const double middle = CurvatureAt(model, 0.5);
  if (std::abs(middle) > 0.8 * problem_.steering.LimitAt(driven_)) {
    for (const double t : {0.22, 0.78})
      holds &= AddCurvatureLimit(model, span, t, driven_ + t * length);
  }
  if (problem_.max_curvature_rate) {
    for (const double t : {0.0, 0.5, 1.0}) holds &= AddRateLimit(model, span, t);
  }
  driven_ += length;
  return holds;
}

bool StepModel::AddClearance(const SpanModel& model, const Spline& spline, int span) {
  const double margin = problem_.margin;
  const double pad = allowance_.clearance;
  std::array<std::array<double, 2>, 8> nearest;  // by part and side
  nearest.fill({kInfinity, kInfinity});
  double least = kInfinity;
  for (const SpanContact& contact : contacts_) {
    double& slot = nearest[contact.part][contact.on_left];
    slot = std::min(slot, contact.clearance);
    least = std::min(least, contact.clearance + (contact.is_zone ? margin : 0));
  }
  const double floor = has_escaped_ ? margin : start_clearance_;
  const double preference =
      has_escaped_ ? problem_.preferred_clearance : std::max(problem_.preferred_clearance, 4 * pad);
  for (const SpanContact& contact : contacts_) {
    const double at = std::lerp(spline.breaks[span], spline.breaks[span + 1], contact.t);
    double hard = floor + pad;
    double soft = std::min(
        margin + preference,
        std::lerp(floor, (nearest[contact.part][0] + nearest[contact.part][1]) / 2, kRoomShare));
    // Only the nearest few anchors can matter.
    const auto after = std::ranges::upper_bound(anchors_, at, {}, &Anchor::at) - anchors_.begin();
    for (const Anchor& anchor :
         std::span(anchors_.begin() + std::max<ptrdiff_t>(after - 2, 0),
                   anchors_.begin() + std::min(after + 2, std::ssize(anchors_)))) {
      const double apart = std::abs(at - anchor.at);
      hard = std::min(hard, anchor.clearance + pad * Square(apart / problem_.detail));
      soft = std::min(soft,
                      anchor.clearance + kLeavingSlope * Square(apart) / (apart + problem_.detail));
    }
    if (contact.is_zone)
      hard = pad * std::min(Square(std::min(at, spline.breaks.back() - at) / problem_.detail), 1.0);
    const Vec2 velocity = model.VelocityAt(contact.t);
    const Vec2 turning =
        Cross(contact.lever, contact.away) / SquaredNorm(velocity) * LeftOf(velocity);
    const BandedQp::Row row = model.Gradient(contact.t, contact.away, turning);
    const double sway = allowance_.stride *
                        (std::abs(row[0]) + std::abs(row[1]) + std::abs(row[2]) + std::abs(row[3]));
    if (sway < 1e-6 * allowance_.stride) continue;
    excess_ += std::max(hard - contact.clearance, 0.0);
    if (contact.clearance - sway < hard)
      qp_.Require(span, row, hard - contact.clearance, kLimitSoftness * pad);
    if (soft > hard && contact.clearance - sway < soft) {
      qp_.Require(span, row, soft - contact.clearance,
                  kPreferenceSoftness * (margin + preference - floor));
    }
  }
  has_escaped_ |= least >= margin;
  return least >= floor - 1e-7;
}

// Where the route is in a one-way zone, the span must go its way. Elsewhere a zone is an obstacle
// to the parts that would break its rule or be slowed by it.
bool StepModel::AddZones(const SpanModel& model, const Spline& spline, int span, double reach) {
  const Zones& zones = problem_.zones->zones();
  const auto at = [&](double t) {
    return std::lerp(spline.breaks[span], spline.breaks[span + 1], t);
  };
  const auto is_closed = [&](int zone, double from, double to) {
    const Zones::Rule& rule = zones.rule(zone);
    if (!problem_.zones->Binds(zone)) return false;
    const auto is_lawful = [&](double t) {
      return rule.Allows(model.VelocityAt(t), kOneWayTolerance / 2);
    };
    if (rule.one_way && is_lawful(from) && is_lawful(to)) return false;
    // A slow zone that the route is about to enter must not turn it aside.
    const double slack = rule.one_way ? 0 : 2 * reach + body_.outer_radius();
    return std::ranges::none_of(problem_.stays, [&](const ZoneStay& stay) {
      return stay.zone == zone &&
             (rule.one_way ? stay.from <= at(from) && at(to) <= stay.to
                           : stay.from - slack <= at(to) && at(from) <= stay.to + slack);
    });
  };
  finder_.FindZoneEdges(model, zones, reach, is_closed, contacts_);

  bool holds = true;
  for (const ZoneStay& stay : problem_.stays) {
    const Zones::Rule& rule = zones.rule(stay.zone);
    if (!rule.one_way || stay.to < at(0) || stay.from > at(1)) continue;
    const double length = at(1) - at(0);
    const double from = std::max((stay.from - at(0)) / length, 0.0);
    const double to = std::min((stay.to - at(0)) / length, 1.0);
    for (const double t : {from, (from + to) / 2, to}) {
      const double along = Dot(*rule.one_way, model.VelocityAt(t));
      const double least = -kOneWayTolerance / 4 * Norm(model.VelocityAt(t));
      qp_.Require(span, model.Gradient(t, {}, *rule.one_way), least - along,
                  kLimitSoftness * allowance_.clearance);
      excess_ += std::max(least - along, 0.0);
      holds &= rule.Allows(model.VelocityAt(t));
    }
  }
  return holds;
}

void StepModel::AddPin(const Spline& spline, const Pin& pin, Report& report) {
  const Vec2 point = pin.position - problem_.start.position;
  const auto after =
      std::upper_bound(spline.breaks.begin() + 1, spline.breaks.end() - 1, pin.distance);
  int span = static_cast<int>(after - spline.breaks.begin()) - 1;
  double t = spline.SpanCurve(span).Project(point);
  for (const int step : {1, -1}) {  // the foot may have slid on to a neighbour
    while (t == (step > 0 ? 1 : 0) && span + step >= 0 && span + step < spline.span_count()) {
      t = spline.SpanCurve(span += step).Project(point);
    }
  }
  const SpanModel model(spline, normals_, span);
  const Vec2 left = LeftOf(Normalized(model.VelocityAt(t)));
  const double offset = Dot(left, model.At(t) - point);
  AddBand(span, model.Gradient(t, left), offset, pin.tolerance, 1);
  if (std::abs(offset) > 1.05 * pin.tolerance + 1e-3 * problem_.scale) {
    report.faulty_spans.insert(std::ranges::lower_bound(report.faulty_spans, span), span);
  }
}

void StepModel::AddFence(const Spline& spline, const Fence& fence) {
  constexpr int kMostSpans = 6;
  const Vec2 point = fence.point - problem_.start.position;
  const auto after =
      std::upper_bound(spline.breaks.begin() + 1, spline.breaks.end() - 1, fence.distance);
  int span = static_cast<int>(after - spline.breaks.begin()) - 1;
  double t = std::clamp((fence.distance - after[-1]) / (*after - after[-1]), 0.0, 1.0);
  SpanModel model(spline, normals_, span);
  for (int i = 0;; ++i) {
    t = model.StepTowards(point, model.StepTowards(point, t));
    const int next = span + (t == 1) - (t == 0);
    if (next == span || i == kMostSpans) break;
    if (next < 0 || next == spline.span_count()) return;
    t = 1 - t;
    model = SpanModel(spline, normals_, span = next);
  }
  const Vec2 away = (fence.is_on_left ? -1 : 1) * LeftOf(Normalized(model.VelocityAt(t)));
  const double lack = fence.clearance - Dot(away, model.At(t) - point);
  const BandedQp::Row row = model.Gradient(t, away);
  if (lack > -allowance_.stride && row != BandedQp::Row{})
    qp_.Require(span, row, lack, kFenceSoftness * problem_.scale);
}

StepModel::Report StepModel::Linearize(const Spline& spline, const Allowance& allowance) {
  allowance_ = allowance;
  qp_.Reset(static_cast<int>(spline.points.size()));
  PlaceNormals(spline);
  driven_ = excess_ = 0;
  has_escaped_ = start_clearance_ >= problem_.margin;
  const double reach = problem_.margin + problem_.preferred_clearance + allowance.clearance +
                       allowance.stride * (body_.is_disc() ? 1 : 3);
  Report report;
  for (int span = 0; span < spline.span_count() && report.is_sound; ++span) {
    const SpanModel model(spline, normals_, span);
    bool holds = AddShape(model, span, span + 1 == spline.span_count(), report);
    contacts_.clear();
    report.is_sound = finder_.FindObstacles(model, reach, contacts_) && std::isfinite(report.cost);
    if (problem_.course != nullptr) {
      finder_.FindCourseEdges(model, *problem_.course,
                              {StationAt(problem_.milestones, spline.breaks[span]),
                               StationAt(problem_.milestones, spline.breaks[span + 1])},
                              problem_.margin, contacts_);
    }
    if (problem_.zones != nullptr) holds &= AddZones(model, spline, span, reach);
    holds &= AddClearance(model, spline, span);
    if (!holds || !report.is_sound) report.faulty_spans.push_back(span);
  }
  if (report.is_sound) {
    for (const Pin& pin : problem_.pins) AddPin(spline, pin, report);
    for (const Fence& fence : problem_.fences) AddFence(spline, fence);
  }
  report.excess = excess_;
  return report;
}

double StepModel::Step(Spline& spline, double tolerance) {
  const std::vector<double>& moves = qp_.Solve(tolerance, 0.05 * allowance_.clearance);
  for (size_t i = 0; i < spline.points.size(); ++i) spline.points[i] += moves[i] * normals_[i];
  return -qp_.ObjectiveChange();
}

}  // namespace fairway

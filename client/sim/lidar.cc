#include "fairway/client/sim/lidar.h"

namespace fairway::sim {
namespace {

using plane::Cross;
using plane::kPi;

constexpr double kClockSlack = 1e-7;     // s
constexpr double kShortestRange = 0.02;  // m
constexpr double kStepsPerMetre = 1000;  // lidars count in millimetres
constexpr int kNothingHidden = -1;

// Beams from one point, each of which is cut short at the nearest thing that it meets.
class Fan {
 public:
  struct Beam {
    Vec direction;
    double range = plane::kInfinity;
    int hidden = kNothingHidden;  // the index of the hidden thing that it ends on
  };

  // The beams run anticlockwise from `first_angle`, and span less than a turn.
  Fan(Vec origin, double first_angle, double increment, size_t count)
      : origin_(origin), first_angle_(first_angle), increment_(increment), beams_(count) {
    for (size_t i = 0; i < count; ++i)
      beams_[i].direction = plane::Direction(first_angle + i * increment);
  }

  const std::vector<Beam>& beams() const { return beams_; }

  void Meet(const Shape& shape, int hidden) {
    for (const plane::Points& line : shape.lines()) {
      if (shape.radius() > 0) MeetDisc(line[0] - origin_, shape.radius(), hidden);
      for (size_t i = 1; i < line.size(); ++i)
        MeetSegment(line[i - 1] - origin_, line[i] - origin_, hidden);
    }
  }

  // Walks each beam from cell to cell, after Amanatides and Woo. Outside the grid all is blocked.
  void Meet(const v1::OccupancyGrid& grid, double farthest) {
    const Vec to_grid = plane::Direction(-grid.origin().heading()) / grid.resolution();
    const Vec start = (origin_ - plane::At(grid.origin())) * to_grid;
    for (Beam& beam : beams_) {
      const Vec along = beam.direction * to_grid;  // cells in a metre
      Axis x(start.real(), along.real());
      Axis y(start.imag(), along.imag());
      double range = 0;
      while (range <= farthest && x.cell >= 0 && y.cell >= 0 && x.cell < grid.width() &&
             y.cell < grid.height() && !IsBlocked(grid, y.cell, x.cell)) {
        range = (x.next < y.next ? x : y).Step();
      }
      if (range <= farthest) Cut(beam, range, kNothingHidden);
    }
  }

 private:
  struct Axis {
    Axis(double start, double rate)
        : cell(std::floor(start)),
          step(rate < 0 ? -1 : 1),
          spacing(1 / std::abs(rate)),
          next(rate == 0 ? plane::kInfinity : (cell + (rate > 0) - start) / rate) {}

    // Moves into the next cell, and returns the range at which it is entered.
    double Step() {
      cell += step;
      return std::exchange(next, next + spacing);
    }

    double cell, step, spacing, next;
  };

  static void Cut(Beam& beam, double range, int hidden) {
    if (range < 0 || range >= beam.range) return;
    beam.range = range;
    beam.hidden = hidden;
  }

  // Cuts the beams from the angle `from` to `span` beyond it, at the range that `meet` gives.
  template <typename Meeting>
  void CutWithin(double from, double span, int hidden, const Meeting& meet) {
    const double offset = kPi + plane::WrapAngle(from - first_angle_ - kPi);  // 0 to 2 pi
    for (const double low : {offset, offset - 2 * kPi}) {
      const double first = std::max(0.0, std::ceil(low / increment_ - 1e-9));
      const double last = std::min(beams_.size() - 1.0, (low + span) / increment_ + 1e-9);
      for (size_t i = first; static_cast<double>(i) <= last; ++i)
        Cut(beams_[i], meet(beams_[i].direction), hidden);
    }
  }

  void MeetDisc(Vec center, double radius, int hidden) {
    if (plane::Length(center) <= radius) return;
    const double half = std::asin(radius / plane::Length(center));
    CutWithin(std::arg(center) - half, 2 * half, hidden, [&](Vec direction) {
      const Vec local = center * std::conj(direction);
      return local.real() - std::sqrt(std::max(0.0, radius * radius - local.imag() * local.imag()));
    });
  }

  void MeetSegment(Vec a, Vec b, int hidden) {
    if (Cross(a, b) == 0) return;  // seen end on
    if (Cross(a, b) < 0) std::swap(a, b);
    CutWithin(std::arg(a), std::arg(b * std::conj(a)), hidden,
              [&](Vec direction) { return Cross(a, b) / Cross(direction, b - a); });
  }

  const Vec origin_;
  const double first_angle_;
  const double increment_;
  std::vector<Beam> beams_;
};

}  // namespace

void Lidar::Observe(const VehicleState& state, Mates mates, std::mt19937_64& random,
                    v1::DriveRequest& request, std::vector<bool>& seen) {
  if (state.time + kClockSlack >= due_) {
    due_ = std::max(due_ + settings_.period(), state.time);
    delayed_.push_back(Sweep(state, mates, random, seen));
  }
  while (!delayed_.empty() &&
         delayed_.front().time() + settings_.delay() <= state.time + kClockSlack) {
    *request.add_scans() = std::move(delayed_.front());
    delayed_.pop_front();
  }
}

v1::Scan Lidar::Sweep(const VehicleState& state, Mates mates, std::mt19937_64& random,
                      std::vector<bool>& seen) const {
  const size_t count = settings_.beams();
  const double angle = std::min(settings_.field_of_view(), 2 * kPi);
  // All round, the last beam must not repeat the first.
  const double increment = angle / (angle > 2 * kPi - 2 * kPi / count ? count : count - 1);
  const Vec origin =
      state.position + plane::At(settings_.mount()) * plane::Direction(state.heading);
  Fan fan(origin, state.heading + settings_.mount().heading() - angle / 2, increment, count);

  const auto meet = [&](const Thing& thing, int hidden) {
    if (thing.ExistsAt(state.time) &&
        thing.GapAt(state.time, {origin, origin}) <= settings_.range())
      fan.Meet(thing.ShapeAt(state.time), hidden);
  };
  for (const Thing& thing : world_.mapped()) meet(thing, kNothingHidden);
  for (size_t i = 0; i < world_.hidden().size(); ++i) meet(world_.hidden()[i], i);
  for (const Shape* mate : mates) {
    if (mate->box().Gap({origin, origin}) <= settings_.range()) fan.Meet(*mate, kNothingHidden);
  }
  fan.Meet(world_.boundary_edge(), kNothingHidden);
  if (world_.grid() != nullptr) fan.Meet(*world_.grid(), settings_.range());

  v1::Scan scan;
  scan.set_sensor_id(settings_.id());
  if (settings_.has_mount()) *scan.mutable_mount() = settings_.mount();
  scan.set_time(state.time);
  scan.set_angle_min(-angle / 2);
  scan.set_angle_increment(increment);
  scan.set_range_min(kShortestRange);
  scan.set_range_max(settings_.range());
  std::uniform_real_distribution<double> share;
  std::normal_distribution<double> normal;
  for (const Fan::Beam& beam : fan.beams()) {
    if (beam.hidden != kNothingHidden && beam.range <= settings_.range()) seen[beam.hidden] = true;
    double range = beam.range + settings_.noise() * normal(random);
    if (share(random) < settings_.dust())
      range = share(random) * std::min(range, settings_.range());
    range = std::round(range * kStepsPerMetre) / kStepsPerMetre;
    if (range > settings_.range()) range = plane::kInfinity;
    scan.add_ranges(share(random) < settings_.drop_out() ? NAN : range);
  }
  if (settings_.upside_down()) {
    std::reverse(scan.mutable_ranges()->begin(), scan.mutable_ranges()->end());
    scan.set_angle_min(scan.angle_min() + (count - 1) * increment);
    scan.set_angle_increment(-increment);
  }
  return scan;
}

}  // namespace fairway::sim

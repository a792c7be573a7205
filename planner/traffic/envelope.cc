#include "fairway/planner/traffic/envelope.h"

#include <array>
#include <bit>

#include "fairway/planner/control/path_cursor.h"
#include "fairway/planner/geometry/segment.h"

namespace fairway {
namespace {

// A piece is this many of the vehicle's reaches long, but for very long paths.
constexpr double kDiscPiece = 0.9;
constexpr double kBodyPiece = 0.4;
constexpr double kMostPieces = 20'000;
// It turns by at most this many radians, so that its hull is little more than its sweep.
constexpr double kDiscTurn = 0.25;
constexpr double kBodyTurn = 0.07;
constexpr int kMostHalvings = 5;

bool Meet(const Box& a, const Box& b) {
  return a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y && b.low.y <= a.high.y;
}

// Covers the way from one pose to another, on a curve that turns evenly or on the spot.
Convex CoverStep(const Footprint& footprint, const Pose& from, const Pose& to, double pad) {
  const double turn = std::abs(WrapAngle(to.heading - from.heading));
  const double lever = footprint.is_disc() ? 0 : footprint.OuterRadius();
  const double bulge = (Distance(from.position, to.position) + lever * turn) * turn / 8;
  return Cover(footprint, std::array{from, to}, pad + bulge);
}

double TimeAt(const Move& run, double distance) {
  const size_t i = run.PointBefore(distance);
  const TrajectoryPoint& a = run.points[i];
  const TrajectoryPoint& b = run.points[i + 1];
  if (distance >= b.distance) return b.time;
  const double way = std::max(distance - a.distance, 0.0);
  const double sum = std::abs(a.speed) + std::sqrt(std::lerp(Square(a.speed), Square(b.speed),
                                                             way / (b.distance - a.distance)));
  return a.time + (sum > 0 ? 2 * way / sum : 0);
}

class Cutter {
 public:
  Cutter(const MeasuredPath* path, const VehicleProfile& profile, std::vector<Piece>& pieces)
      : path_(path), footprint_(profile.footprint), pad_(PadOf(profile)), pieces_(pieces) {}

  void AddSpin(const Move& spin, int move) {
    const Pose from = pieces_.back().end;
    const int slices = footprint_.is_disc()
                           ? 0
                           : static_cast<int>(std::ceil(std::abs(spin.turn) / (2 * kBodyTurn)));
    std::vector<Pose> poses = {from};
    for (int i = 1; i <= slices; ++i)
      poses.push_back({from.position, from.heading + spin.turn * i / slices});
    const double bulge = slices > 0 ? footprint_.OuterRadius() * Square(spin.turn / slices) / 8 : 0;
    const double seconds = spin.points.back().time - spin.points.front().time;
    pieces_.push_back({Cover(footprint_, poses, pad_ + bulge),
                       {from.position, from.heading + spin.turn},
                       move,
                       spin.to,
                       seconds > 0 ? seconds + kStopSeconds : 0});
  }

  void AddRun(const Move& run, int move) {
    const double reach = footprint_.OuterRadius() + pad_;
    const double length =
        std::max((footprint_.is_disc() ? kDiscPiece : kBodyPiece) * std::max(reach, 0.1),
                 path_->length() / kMostPieces);
    const int count = static_cast<int>(std::ceil((run.to - run.from) / length));
    for (int i = 0; i < count; ++i)
      AddStep(run, move, std::lerp(run.from, run.to, 1.0 * i / count),
              std::lerp(run.from, run.to, (i + 1.0) / count), 0);
  }

 private:
  void AddStep(const Move& run, int move, double from, double to, int depth) {
    const auto pose_at = [&](double distance) {
      return path_->PoseAt(std::min(distance, run.to - 1e-9 * (run.to - run.from)));
    };
    const Pose start = pieces_.back().end;
    const Pose middle = pose_at((from + to) / 2);
    const Pose end = pose_at(to);
    const double turn = std::abs(WrapAngle(middle.heading - start.heading)) +
                        std::abs(WrapAngle(end.heading - middle.heading));
    // A piece must be long enough for a vehicle to be seen to have entered it.
    if (turn > (footprint_.is_disc() ? kDiscTurn : kBodyTurn) && depth < kMostHalvings &&
        to - from > 2 * kShortestPiece) {
      AddStep(run, move, from, (from + to) / 2, depth + 1);
      AddStep(run, move, (from + to) / 2, to, depth + 1);
      return;
    }
    // A bend may be anywhere in the piece. A corner also swings out while the curvature changes.
    double swing = 0;
    for (const Vec2 corner : footprint_.outline) {
      const auto at = [&](const Pose& pose) {
        return pose.position + Rotated(corner, Direction(pose.heading));
      };
      swing = std::max(swing, Distance({at(start), at(end)}, at(middle)));
    }
    const double bulge = std::max(turn * (to - from) / 4, 2 * swing);
    pieces_.push_back({Cover(footprint_, std::array{start, end}, pad_ + bulge), end, move, to,
                       kSlowness * (TimeAt(run, to) - TimeAt(run, from))});
  }

  static constexpr double kShortestPiece = 0.1;  // m

  const MeasuredPath* path_;
  const Footprint& footprint_;
  double pad_;
  std::vector<Piece>& pieces_;
};

}  // namespace

double PadOf(const VehicleProfile& profile) {
  return std::max(profile.safety_margin, 0.03 + 0.02 * profile.footprint.OuterRadius());
}

Envelope Envelope::Along(const Trajectory& trajectory, const VehicleProfile& profile) {
  const double pad = PadOf(profile);
  const auto standing = [&](const Pose& pose, int move, double to) {
    return Piece{Cover(profile.footprint, {&pose, 1}, pad), pose, move, to};
  };
  const TrajectoryPoint& first = trajectory.points.front();
  std::vector<Piece> pieces = {standing({first.position, first.heading}, -1, 0)};
  const PathCursor cursor(trajectory, profile);
  Cutter cutter(cursor.path(), profile, pieces);
  int index = 0;
  for (const Move& move : cursor.moves()) {
    if (!move.is_spin()) cutter.AddRun(move, index);
    if (move.is_spin() && move.turn != 0) cutter.AddSpin(move, index);
    ++index;
  }
  pieces.push_back(standing(pieces.back().end, index, pieces.back().to));
  return {std::move(pieces), pad};
}

Envelope Envelope::Through(std::span<const std::vector<Pose>> lines,
                           const VehicleProfile& profile) {
  const double pad = PadOf(profile);
  std::vector<Piece> pieces;
  for (const std::vector<Pose>& line : lines) {
    pieces.push_back({Cover(profile.footprint, {line.data(), 1}, pad), line[0]});
    for (size_t i = 1; i < line.size(); ++i)
      pieces.push_back({CoverStep(profile.footprint, line[i - 1], line[i], pad), line[i]});
  }
  return {std::move(pieces), pad};
}

Envelope Envelope::Joined(Range range, std::span<const Convex> shapes) const {
  std::vector<Piece> pieces(pieces_.begin() + range.first, pieces_.begin() + range.end);
  const Pose last = pieces.back().end;
  for (const Convex& shape : shapes) pieces.push_back({shape, last});
  return {std::move(pieces), pad_};
}

Envelope::Envelope(std::vector<Piece> pieces, double pad)
    : pieces_(std::move(pieces)),
      pad_(pad),
      leaves_(static_cast<int>(std::bit_ceil(pieces_.size()))),
      boxes_(2 * leaves_) {
  for (const Piece& piece : pieces_) times_.push_back(times_.back() + piece.seconds);
  for (int i = 0; i < size(); ++i) boxes_[leaves_ + i] = pieces_[i].shape.bounds();
  for (int i = leaves_; i-- > 1;) {
    boxes_[i] = boxes_[2 * i];
    if (const Box& second = boxes_[2 * i + 1]; !second.empty()) {
      boxes_[i].Include(second.low);
      boxes_[i].Include(second.high);
    }
  }
}

int Envelope::PieceAt(int move, double distance) const {
  const auto at = std::ranges::partition_point(pieces_, [&](const Piece& piece) {
    return piece.move < move || (piece.move == move && piece.to < distance);
  });
  // Rounding must not take a vehicle past the end of the move that it is on.
  const bool is_past =
      at != pieces_.begin() && at[-1].move == move && (at == pieces_.end() || at->move > move);
  return std::min(static_cast<int>(at - pieces_.begin()) - is_past, size() - 1);
}

std::vector<Pose> Envelope::PosesFrom(int first) const {
  constexpr double kLargestTurn = 0.5;  // rad; a turn on the spot keeps its way round
  std::vector<Pose> poses = {pieces_[std::max(first - 1, 0)].end};
  for (int i = std::max(first, 1); i < size(); ++i) {
    const Pose from = poses.back();
    const Pose& to = pieces_[i].end;
    const double turn = to.position == from.position ? to.heading - from.heading : 0;
    const int slices = static_cast<int>(std::ceil(std::abs(turn) / kLargestTurn));
    for (int k = 1; k < slices; ++k)
      poses.push_back({from.position, from.heading + turn * k / slices});
    poses.push_back(to);
  }
  return poses;
}

Envelope::Node Envelope::Child(Node node, int side) {
  const int middle = (node.first + node.end) / 2;
  return {2 * node.index + side, side == 0 ? node.first : middle, side == 0 ? middle : node.end};
}

void Envelope::Descend(Node a, Range mine, const Envelope& other, Node b, Range theirs,
                       absl::FunctionRef<void(int, int)> visit) const {
  if (a.end <= mine.first || a.first >= mine.end || b.end <= theirs.first ||
      b.first >= theirs.end || !Meet(boxes_[a.index], other.boxes_[b.index])) {
    return;
  }
  if (a.end - a.first == 1 && b.end - b.first == 1) return visit(a.first, b.first);
  for (const int side : {0, 1}) {
    if (a.end - a.first >= b.end - b.first) {
      Descend(Child(a, side), mine, other, b, theirs, visit);
    } else {
      Descend(a, mine, other, Child(b, side), theirs, visit);
    }
  }
}

void Envelope::ForEachNear(Range mine, const Envelope& other, Range theirs,
                           absl::FunctionRef<void(int, int)> visit) const {
  Descend(Root(), mine, other, other.Root(), theirs, visit);
}

void Envelope::ForEachIn(Node node, Range range, const Box& box,
                         absl::FunctionRef<void(int)> visit) const {
  if (node.end <= range.first || node.first >= range.end || !Meet(boxes_[node.index], box)) return;
  if (node.end - node.first == 1) return visit(node.first);
  for (const int side : {0, 1}) ForEachIn(Child(node, side), range, box, visit);
}

bool Envelope::Overlaps(Node node, Range range, const Convex& shape, const Box& box) const {
  if (node.end <= range.first || node.first >= range.end || !Meet(boxes_[node.index], box))
    return false;
  if (node.end - node.first == 1) return Gap(pieces_[node.first].shape, shape) < 0;
  return Overlaps(Child(node, 0), range, shape, box) || Overlaps(Child(node, 1), range, shape, box);
}

bool Envelope::Overlaps(Range range, const Convex& shape) const {
  return Overlaps(Root(), range, shape, shape.bounds());
}

}  // namespace fairway

// The ground that a vehicle covers along a path, cut into short pieces.
#pragma once

#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "fairway/planner/motion/trajectory.h"
#include "fairway/planner/safety/vehicle_profile.h"
#include "fairway/planner/traffic/convex.h"

namespace fairway {

// A vehicle takes this many times as long as its plan, and this many seconds more for each stop.
inline constexpr double kSlowness = 1.03;
inline constexpr double kStopSeconds = 0.5;

// The swept body with its pad. A turn on the spot is one piece.
struct Piece {
  Convex shape;
  Pose end;
  int move = -1;  // of the trajectory's, as PathCursor counts them
  double to = 0;  // the distance along the path at its end
  double seconds = 0;
};

// How far a vehicle may be from its planned pose and still be within its pieces: its margin, but
// never so little that the noise of a pose would take it out.
double PadOf(const VehicleProfile& profile);

// Immutable. The first piece is the vehicle standing at the start, and the last at the end.
class Envelope {
 public:
  struct Range {
    int first, end;
  };

  static Envelope Along(const Trajectory& trajectory, const VehicleProfile& profile);
  // Without moves or times: a vehicle that is somewhere on these lines of poses, none empty.
  static Envelope Through(std::span<const std::vector<Pose>> lines, const VehicleProfile& profile);

  // The pieces in `range`, and `shapes`: a vehicle that is somewhere on them.
  Envelope Joined(Range range, std::span<const Convex> shapes) const;

  int size() const { return static_cast<int>(pieces_.size()); }
  const Piece& operator[](int i) const { return pieces_[i]; }
  const Convex& goal() const { return pieces_.back().shape; }
  double pad() const { return pad_; }
  const Box& bounds(int i) const { return boxes_[leaves_ + i]; }

  // From entering one piece to entering another, with nobody in the way.
  double SecondsBetween(int from, int to) const { return times_[to] - times_[from]; }
  double SecondsFrom(int piece) const { return SecondsBetween(piece, size() - 1); }
  // The piece of a vehicle that is at `distance` on `move`.
  int PieceAt(int move, double distance) const;
  // Poses from the start of piece `first` on, which Through() covers again.
  std::vector<Pose> PosesFrom(int first) const;

  // Calls `visit(mine, theirs)` for each pair of pieces, within the ranges, whose bounds meet.
  void ForEachNear(Range mine, const Envelope& other, Range theirs,
                   absl::FunctionRef<void(int, int)> visit) const;
  // Calls `visit(piece)`, in order, for each within `range` whose bounds meet `box`.
  void ForEachIn(Range range, const Box& box, absl::FunctionRef<void(int)> visit) const {
    ForEachIn(Root(), range, box, visit);
  }
  // Whether a piece within `range` overlaps `shape`.
  bool Overlaps(Range range, const Convex& shape) const;

 private:
  struct Node {
    int index, first, end;
  };

  Envelope(std::vector<Piece> pieces, double pad);
  Node Root() const { return {1, 0, leaves_}; }
  static Node Child(Node node, int side);
  void Descend(Node a, Range mine, const Envelope& other, Node b, Range theirs,
               absl::FunctionRef<void(int, int)> visit) const;
  void ForEachIn(Node node, Range range, const Box& box, absl::FunctionRef<void(int)> visit) const;
  bool Overlaps(Node node, Range range, const Convex& shape, const Box& box) const;

  std::vector<Piece> pieces_;
  std::vector<double> times_ = {0};
  double pad_;
  int leaves_;
  std::vector<Box> boxes_;  // a complete binary tree over the pieces
};

}  // namespace fairway

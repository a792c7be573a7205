#include "fairway/planner/safety/clearance.h"

#include <algorithm>

#include "fairway/planner/safety/departure.h"
#include "fairway/planner/safety/slide.h"

namespace fairway {
namespace {

// In metres: a piece that is this close to its slide, and still not proved, grazes.
constexpr double kFinest = 2e-8;
// Bodies converge only linearly in the heading, so they stop sooner. This share of the lever.
constexpr double kFinestForOutline = 2e-6;
// An end may lie exactly on the margin, so within this many times that of one they go all the way.
constexpr double kEndReach = 16;
constexpr int kMaxDepth = 48;
// The least clearance that is not touching, in metres.
constexpr double kApart = 1e-9;

// Keeps the running bound, and decides what becomes of each piece.
class Ledger {
 public:
  enum class Verdict { kProved, kRefuted, kSplit };

  Ledger(const ClearanceRule& rule, const Body& body)
      : rule_(rule),
        finest_(std::max(kFinest, kFinestForOutline * body.lever())),
        longest_escape_(std::max({rule.margin, body.outer_radius(), 0.05})),
        bound_(std::max(rule.farthest, rule.margin)),
        is_escaping_(rule.escape_clearance.has_value()) {}

  double required() const {
    return std::max(
        (is_escaping_ ? *rule_.escape_clearance : rule_.margin) - kMarginTolerance - slack(),
        kApart);
  }
  // A slide's clearance need not be known beyond this.
  double Limit(double error) const {
    return std::max({bound_, rule_.margin, kApart}) + 2 * error + kApart;
  }
  double bound() const { return bound_; }

  // Whether the body might leave the margin and come into it again within one piece.
  bool MayReenter(double clearance, const Slide& slide) const {
    return is_escaping_ && clearance - slide.error < rule_.margin &&
           Distance(slide.track.a, slide.track.b) > longest_escape_;
  }

  // `from_end` is the distance to the nearer end of the path.
  Verdict Judge(double clearance, double error, int depth, double from_end = kInfinity) {
    const double lower = clearance - error;
    const double finest = from_end <= kEndReach * finest_ ? kFinest : finest_;
    const bool is_finest = error <= finest || depth == kMaxDepth;
    if (lower < required())
      return is_finest || clearance + error < required() ? Verdict::kRefuted : Verdict::kSplit;
    if (lower < bound_ && error > rule_.tolerance && !is_finest) return Verdict::kSplit;
    bound_ = std::min(bound_, lower);
    is_escaping_ &= lower < rule_.margin;
    return Verdict::kProved;
  }

 private:
  // An outline that starts at its escape clearance cannot be proved closer than it can be followed.
  double slack() const { return is_escaping_ && finest_ > kFinest ? 2 * finest_ : 0; }

  const ClearanceRule& rule_;
  double finest_;
  double longest_escape_;
  double bound_;
  bool is_escaping_;
};

// Halves pieces until `measure(slide, origin, depth)`, a verdict, settles each. `proved` is told
// of every piece that holds, in order.
template <typename Measure, typename Proved>
class PathProver {
 public:
  PathProver(const Body& body, Measure measure, Proved proved)
      : body_(body), measure_(measure), proved_(proved) {}

  std::optional<Conflict> Prove(const Path& path, PathPlace from) {
    for (int i = from.segment; i < std::ssize(path); ++i) {
      const double first = i == from.segment ? from.t : 0;
      if (first >= 1) continue;
      origin_ = path[i].curve.front();
      sign_ = path[i].sign();
      if (!ProvePiece(path[i].curve.Translated(-origin_).Part(first, 1), first, 1, 0)) {
        return Conflict{{i, failed_at_}, path[i].curve.At(failed_at_)};
      }
    }
    return std::nullopt;
  }

 private:
  bool ProvePiece(const Bezier& piece, double from, double to, int depth) {
    Slide slide = SlideOf(piece, sign_, body_);
    slide.error += 16 * RoundingAt(piece.back());
    Ledger::Verdict verdict = measure_(slide, origin_, depth);
    // A long piece is refuted somewhere along it; halving finds where.
    if (verdict == Ledger::Verdict::kRefuted && depth < kMaxDepth &&
        Distance(piece.front(), piece.back()) > std::max(1e-3, 0.05 * body_.outer_radius())) {
      verdict = Ledger::Verdict::kSplit;
    }
    if (verdict == Ledger::Verdict::kProved) {
      proved_(slide, origin_);
      return true;
    }
    if (verdict == Ledger::Verdict::kRefuted) {
      failed_at_ = from;
      return false;
    }
    const auto [left, right] = piece.Split(0.5);
    const double middle = (from + to) / 2;
    return ProvePiece(left, from, middle, depth + 1) && ProvePiece(right, middle, to, depth + 1);
  }

  const Body& body_;
  Measure measure_;
  Proved proved_;
  Vec2 origin_;
  double sign_ = 1;
  double failed_at_ = 0;
};

}  // namespace

ClearanceProof ProveClearance(const Path& path, const Body& body, const World& world,
                              const ClearanceRule& rule, PathPlace from) {
  if (rule.may_start_overlapped && from.segment == 0 && !path.empty() &&
      path[0].curve.degree() == 1 &&
      ProveDeparture({path[0].curve.At(from.t), path[0].curve.back()},
                     Direction(path[0].HeadingAt(0)), body, world, rule.margin)) {
    return {0, ProveClearance(path, body, world, {.margin = rule.margin}, {1, 0}).conflict};
  }
  Ledger ledger(rule, body);
  const Obstacle* nearest = nullptr;
  const auto measure = [&](const Slide& slide, Vec2 origin, int depth) {
    const Contact contact =
        body.Nearest(world, slide.track, slide.facing, ledger.Limit(slide.error), origin);
    if (contact.feature != nullptr) nearest = contact.feature->owner;
    if (ledger.MayReenter(contact.distance, slide)) return Ledger::Verdict::kSplit;
    const double from_end = std::min(Distance(slide.track.a, path.front().curve.front() - origin),
                                     Distance(slide.track.b, path.back().curve.back() - origin));
    return ledger.Judge(contact.distance, slide.error, depth, from_end);
  };
  auto conflict = PathProver(body, measure, [](const Slide&, Vec2) {}).Prove(path, from);
  if (conflict) conflict->obstacle = nearest;
  return {ledger.bound(), conflict};
}

ClearanceProof ProveSpin(const Pose& pose, double turn, const Body& body, const World& world,
                         const Stretch* stretch, const ClearanceRule& rule) {
  Ledger ledger(rule, body);
  struct Range {
    double middle, half;
    int depth;
  };
  std::vector<Range> pending = {{pose.heading + turn / 2, turn / 2, 0}};
  while (!pending.empty()) {
    const auto [middle, half, depth] = pending.back();
    pending.pop_back();
    const double error = body.lever() * std::abs(half);
    const Vec2 facing = Direction(middle);
    const Contact contact = body.Nearest(world, {}, facing, ledger.Limit(error), pose.position);
    const double inside = stretch == nullptr
                              ? kInfinity
                              : body.DepthIn(*stretch, {pose.position, pose.position}, facing,
                                             ledger.required() + error);
    const Ledger::Verdict verdict = ledger.Judge(std::min(contact.distance, inside), error, depth);
    if (verdict == Ledger::Verdict::kRefuted) {
      const bool is_obstacle = contact.feature != nullptr && contact.distance < inside;
      return {ledger.bound(),
              Conflict{{}, pose.position, is_obstacle ? contact.feature->owner : nullptr}};
    }
    if (verdict == Ledger::Verdict::kSplit) {
      pending.push_back({middle + half / 2, half / 2, depth + 1});
      pending.push_back({middle - half / 2, half / 2, depth + 1});
    }
  }
  return {ledger.bound(), std::nullopt};
}

ClearanceProof ProveInCourse(const Path& path, const Body& body, const Course& course,
                             double from_station, double to_station, const ClearanceRule& rule) {
  Ledger ledger(rule, body);
  double station = from_station;
  const auto measure = [&](const Slide& slide, Vec2 origin, int depth) {
    const double length = Distance(slide.track.a, slide.track.b);
    const double slack = course.SlackAt(station) + body.lever();
    const Stretch stretch = course.Between(station - slack, station + length + slack);
    const Segment track = slide.track - -origin;
    const double error = slide.error + 4 * RoundingAt(origin);
    const double inside = body.DepthIn(stretch, track, slide.facing, ledger.required() + error);
    // A slide that leaves one leg for the next is deeper than it can be shown to be in either, by
    // up to its length.
    if (inside - error < ledger.required() && depth < kMaxDepth && length > 1e-5 + error &&
        body.DepthIn(stretch, {track.a, track.a}, slide.facing, ledger.required()) + error >=
            ledger.required()) {
      return Ledger::Verdict::kSplit;
    }
    if (inside - error < ledger.bound() && length > course.WidthAt(station))
      return Ledger::Verdict::kSplit;
    return ledger.Judge(inside, error, depth);
  };
  const auto proved = [&](const Slide& slide, Vec2 origin) {
    const Vec2 step = slide.track.b - slide.track.a;
    station = course.Follow(station, Norm(step), origin + slide.track.b, step);
  };
  auto conflict = PathProver(body, measure, proved).Prove(path, {});
  if (!conflict && !path.empty() && std::abs(station - to_station) > course.SlackAt(to_station)) {
    conflict = Conflict{{static_cast<int>(path.size()) - 1, 1}, path.back().curve.back()};
  }
  return {ledger.bound(), conflict};
}

}  // namespace fairway

#include "fairway/planner/perception/mover_tracker.h"

#include <Eigen/Core>

#include "absl/strings/str_cat.h"
#include "fairway/planner/geometry/rings.h"

namespace fairway {
namespace {

// In metres. Hits that are nearer than this belong together, as a pair of legs does.
constexpr double kClusterGap = 0.22;
// What is wider is followed only once it is seen to move, and is no disc.
constexpr double kWidestWalker = 0.9;
// A cluster is a track's if it is this near to where that was expected, beyond the uncertainty.
constexpr double kGate = 0.4;
constexpr double kCenterError = 0.03;
// The first hits on something that comes nearer are by now this far outside it, and hidden.
constexpr double kCoverSkin = 0.12;
// Beams must pass a place by this much, beyond the errors, to show that something has moved.
constexpr double kLeastMove = 0.06;
constexpr int kFewestHits = 3;
constexpr size_t kMostTracks = 128;
constexpr size_t kProbes = 8;  // hits of a cluster that are tested

// In m/s: how fast something new may be, and how much its velocity changes in a second.
constexpr double kFirstSpeed = 1.2;
constexpr double kSwerve = 0.6;
// In seconds. What has not moved for so long stands still; what is hidden is expected for so long.
constexpr double kStillTime = 1.5;
constexpr double kHiddenTime = 1;
constexpr double kFootprintTime = 0.8;
// A track is made larger by what the error of its velocity comes to in this many seconds.
constexpr double kDoubtTime = 0.15;

std::vector<Vec2> ProbesOf(const Sweep& sweep, const std::vector<int>& beams) {
  std::vector<Vec2> probes;
  const size_t count = std::min(kProbes, beams.size());
  probes.reserve(count);
  for (size_t i = 0; i < count; ++i)
    probes.push_back(sweep.hit(beams[(2 * i + 1) * beams.size() / (2 * count)]));
  return probes;
}

// Whether `sweep` sees through enough of `points` that noise cannot be the cause.
bool SeesThroughMany(const Sweep& sweep, std::span<const Vec2> points) {
  const auto count = std::ranges::count_if(points, [&](Vec2 point) {
    const double error =
        3 * sweep.PoseErrorAt(Distance(point, sweep.origin())) + sweep.fix().usual_jump;
    return sweep.SeesThrough(point, kLeastMove / 2 + error, kLeastMove + 3 * sweep.noise() + error);
  });
  // A long wall that is placed a little askew is seen through at one end.
  const bool is_wide = !points.empty() && Distance(points.front(), points.back()) > kWidestWalker;
  return count >= (is_wide ? std::ssize(points) / 2 + 1 : 2);
}

// Only the near side is seen. That of a disc has its centroid a quarter of pi radii from the
// centre.
Circle CoverOf(const Sweep& sweep, const std::vector<int>& beams) {
  const Vec2 first = sweep.hit(beams.front());
  Vec2 offset;
  for (const int beam : beams) offset += sweep.hit(beam) - first;
  const Vec2 centroid = first + offset / beams.size();
  const Vec2 away = Normalized(centroid - sweep.origin());
  const double across = std::abs(Cross(away, sweep.hit(beams.back()) - first)) +
                        Distance(centroid, sweep.origin()) * sweep.increment();
  Circle cover{centroid + kPi / 8 * std::min(across, kWidestWalker) * away, across / 2};
  for (const int beam : beams)
    cover.radius =
        std::max(cover.radius, Distance(cover.center, sweep.hit(beam)) - 2 * sweep.noise());
  return cover;
}

}  // namespace

bool MoverTracker::Track::is_moving() const { return time <= moved_at + kStillTime; }

std::vector<MoverTracker::Cluster> MoverTracker::FindClusters(const Sweep& sweep,
                                                              std::span<const uint8_t> candidates) {
  constexpr size_t kLookBack = 3;  // clusters; what is behind shows between two legs
  std::vector<Cluster> clusters;
  const auto is_near = [&](int a, int b) {
    const double gap = kClusterGap + sweep.free(a) * std::min(sweep.increment(), 0.02);
    return SquaredNorm(sweep.hit(a) - sweep.hit(b)) <= Square(gap);
  };
  for (int beam = 0; beam < sweep.size(); ++beam) {
    if (!candidates[beam]) continue;
    const auto end = clusters.rbegin() + std::min(kLookBack, clusters.size());
    const auto own = std::find_if(clusters.rbegin(), end, [&](const Cluster& cluster) {
      return is_near(cluster.beams.back(), beam);
    });
    (own == end ? clusters.emplace_back() : *own).beams.push_back(beam);
  }
  if (sweep.is_round() && clusters.size() > 1 &&
      is_near(clusters.back().beams.back(), clusters.front().beams.front())) {
    std::ranges::copy(clusters.front().beams, std::back_inserter(clusters.back().beams));
    clusters.erase(clusters.begin());
  }
  // Dust returns on beams that are apart.
  std::erase_if(clusters, [&](const Cluster& cluster) {
    return std::ranges::count_if(cluster.beams, [&](int beam) {
             return sweep.AreJoined(beam, sweep.Wrap(beam + 1));
           }) < kFewestHits - 1;
  });
  for (Cluster& cluster : clusters) cluster.cover = CoverOf(sweep, cluster.beams);
  std::ranges::stable_sort(clusters, {},
                           [&](const Cluster& cluster) { return sweep.free(cluster.beams[0]); });
  if (clusters.size() > kMostTracks) clusters.resize(kMostTracks);
  return clusters;
}

// A Kalman filter for a constant velocity. Both axes share one covariance.
void MoverTracker::Correct(Track& track, const Cluster& cluster, const Sweep& sweep) {
  const double seconds = std::max(sweep.fix().time - track.time, 0.0);
  Eigen::Map<Eigen::Matrix2d> covariance(track.covariance.data());
  const Eigen::Matrix2d step{{1, seconds}, {0, 1}};
  const Eigen::Matrix2d swerving{{Square(seconds) / 3, seconds / 2}, {seconds / 2, 1}};
  covariance = (step * covariance * step.transpose() + Square(kSwerve) * seconds * swerving).eval();
  track.cover.center += seconds * track.velocity;

  // A cluster that has changed its size is partly hidden, or has met another.
  const double error = kCenterError + std::abs(cluster.cover.radius - track.cover.radius);
  const Eigen::Vector2d gain = covariance.col(0) / (covariance(0, 0) + Square(error));
  const Vec2 innovation = cluster.cover.center - track.cover.center;
  track.velocity += gain[1] * innovation;
  track.cover.center += gain[0] * innovation;
  covariance -= (gain * covariance.row(0)).eval();
  track.cover.radius = std::lerp(track.cover.radius, cluster.cover.radius, 0.3);
  track.time = std::max(track.time, sweep.fix().time);
  track.misses = 0;
}

void MoverTracker::Classify(Track& track, const Cluster& cluster, const Sweep& sweep,
                            bool intrudes) {
  const bool has_moved = intrudes || SeesThroughMany(sweep, track.footprint);
  if (has_moved) track.moved_at = track.time;
  if (has_moved || track.footprint.empty() || track.time > track.footprint_time + kFootprintTime) {
    track.footprint = ProbesOf(sweep, cluster.beams);
    track.footprint_time = track.time;
  }
  // Whatever the filter thinks, all that is seen now is covered.
  track.hull.clear();
  const double beyond = Distance(cluster.cover.center, track.cover.center) + cluster.cover.radius -
                        track.cover.radius;
  if (!track.is_moving() ||
      (beyond < 2 * kCenterError && 2 * cluster.cover.radius <= kWidestWalker))
    return;
  std::vector<Vec2> points;
  const double depth = std::min(cluster.cover.radius, kWidestWalker / 2);
  for (const int beam : cluster.beams) {
    const Vec2 hit = sweep.hit(beam);
    points.push_back(hit - track.cover.center);
    if (beam == cluster.beams.front() || beam == cluster.beams.back())
      points.push_back(hit - track.cover.center + depth * Normalized(hit - sweep.origin()));
  }
  track.hull = ConvexHull(std::move(points));
}

void MoverTracker::Update(const Sweep& sweep, std::span<const uint8_t> candidates,
                          std::span<const Sweep> earlier, std::span<uint8_t> standing) {
  const double now = sweep.fix().time;
  std::vector<Cluster> clusters = FindClusters(sweep, candidates);
  const auto intrudes = [&](const Cluster& cluster) {
    const std::vector<Vec2> probes = ProbesOf(sweep, cluster.beams);
    return std::ranges::any_of(earlier,
                               [&](const Sweep& old) { return SeesThroughMany(old, probes); });
  };
  const auto follow = [&](Track& track, Cluster& cluster, bool is_intruding) {
    cluster.is_taken = true;
    Classify(track, cluster, sweep, is_intruding);
    if (!track.is_moving()) return;
    for (const int beam : cluster.beams) standing[beam] = false;
  };

  // The nearest pairs first.
  std::vector<std::tuple<double, size_t, size_t>> pairs;
  for (size_t t = 0; t < tracks_.size(); ++t) {
    Track& track = tracks_[t];
    ++track.misses;
    const double seconds = std::max(now - track.time, 0.0);
    const Vec2 expected = track.cover.center + seconds * track.velocity;
    const double gate = kGate + 2 * std::sqrt(track.covariance[3]) * std::min(seconds, 0.3);
    for (size_t c = 0; c < clusters.size(); ++c) {
      const double squared = SquaredNorm(clusters[c].cover.center - expected);
      if (squared <= Square(gate)) pairs.emplace_back(squared, t, c);
    }
  }
  std::ranges::sort(pairs);
  for (const auto& [squared, t, c] : pairs) {
    if (tracks_[t].misses == 0 || clusters[c].is_taken) continue;
    Correct(tracks_[t], clusters[c], sweep);
    follow(tracks_[t], clusters[c], intrudes(clusters[c]));
  }

  std::erase_if(tracks_, [&](Track& track) {
    if (track.misses == 0) return false;
    const Vec2 expected = track.cover.center + (now - track.time) * track.velocity;
    // Another sensor may have it in view.
    if (!sweep.Covers(expected)) track.misses = 1;
    return track.misses > 2;
  });
  for (Cluster& cluster : clusters) {
    if (cluster.is_taken || tracks_.size() >= kMostTracks) continue;
    const bool is_intruding = intrudes(cluster);
    if (!is_intruding && 2 * cluster.cover.radius > 2 * kWidestWalker) continue;
    tracks_.push_back({.id = next_id_++,
                       .time = now,
                       .cover = cluster.cover,
                       .covariance = {Square(kCenterError), 0, 0, Square(kFirstSpeed)}});
    follow(tracks_.back(), cluster, is_intruding);
  }
}

void MoverTracker::Expire(double time) {
  std::erase_if(tracks_, [&](const Track& track) { return time > track.time + kHiddenTime; });
}

void MoverTracker::Shift(Vec2 offset) {
  for (Track& track : tracks_) {
    track.cover.center += offset;
    track.footprint.clear();
  }
}

bool MoverTracker::has_moving() const { return std::ranges::any_of(tracks_, &Track::is_moving); }

void MoverTracker::AppendMoving(double time, std::vector<Obstacle>& moving) const {
  for (const Track& track : tracks_) {
    if (!track.is_moving()) continue;
    const Vec2 center = track.cover.center + (time - track.time) * track.velocity;
    // An obstacle without a velocity would be one that stands still.
    Obstacle obstacle{
        absl::StrCat("tracked-", track.id),
        Circle{center, track.cover.radius + kDoubtTime * std::sqrt(track.covariance[3])},
        track.velocity == Vec2{} ? Vec2{1e-6, 0} : track.velocity};
    if (!track.hull.empty()) {
      Polygon polygon;
      for (const Vec2 corner : track.hull) polygon.points.push_back(center + corner);
      obstacle.shape = std::move(polygon);
    }
    moving.push_back(std::move(obstacle));
  }
}

std::vector<Circle> MoverTracker::Covers() const {
  std::vector<Circle> covers;
  for (const Track& track : tracks_) {
    if (track.is_moving() && track.misses == 0 && track.cover.radius <= kWidestWalker)
      covers.push_back({track.cover.center, track.cover.radius + kCoverSkin});
  }
  return covers;
}

}  // namespace fairway

// Sets up searches over poses for a task: how hard to look, and how much to keep in hand.
#pragma once

#include <optional>
#include <vector>

#include "absl/functional/function_ref.h"
#include "fairway/planner/methods/default/finish.h"
#include "fairway/planner/route/pose_search.h"

namespace fairway {

// A via point, with the headings of the shortest ways to it and from it.
struct Via {
  Vec2 position;
  double arriving = 0;
  double leaving = 0;
};

// All of a task, or the part of a course that its centre line does not serve.
struct Trip {
  SearchEnd start;
  std::vector<Via> via;
  SearchEnd goal;
  double driven = 0;  // before the start
  bool ends_at_rest = true;
  const Stretch* stretch = nullptr;  // that the body must stay in
  bool is_first_try = false;         // it is given up soon
  double least_radius = 0;           // of the turns at the first effort
};

class SteeredRouter {
 public:
  // A route that could not be smoothed is sought again with more caution: wider turns, more room,
  // and lines between the turns if the steering is slow. Cautions and efforts count from zero.
  static constexpr int kCautionCount = 3;

  // Both must outlive the router.
  SteeredRouter(const Task& task, const PatchedMesh& mesh);

  // Each effort searches more finely and for longer, and keeps less in hand.
  int effort_count() const;

  // With the headings that the vehicle can take there, by turning on the spot if it can.
  SearchEnd StartOfQuery() const;
  SearchEnd GoalOfQuery() const;

  std::optional<CoarsePath> Find(const Trip& trip, int effort, int caution) const;
  // Hands `accept` a route for each caution, until it takes one or none is found.
  bool FindAccepted(const Trip& trip, int effort,
                    absl::FunctionRef<bool(const CoarsePath&)> accept) const;
  // One shot from the start to the goal with nearly all of the steering, if it is free and much
  // shorter than `route`. The steering that a search keeps in hand can cost it a whole loop.
  std::optional<CoarsePath> ShootSharply(const Trip& trip, const Route& route) const;
  // For a disc that is moving forwards and may end as it likes: `taut`, with a new beginning.
  std::optional<CoarsePath> JoinTaut(const Route& taut) const;

 private:
  struct Attempt;

  std::vector<double> SpinHeadings(const Endpoint& end, std::optional<double> station) const;
  PoseProblem ProblemFor(const Trip& trip, int effort, int caution) const;
  Route Unwind(const Attempt& attempt, SearchEnd& end, int sense) const;
  bool Extend(Attempt& attempt, size_t next_via, const SearchEnd& from) const;
  std::optional<Route> Connect(const Attempt& attempt, const SearchEnd& from, const SearchEnd& to,
                               bool is_last) const;

  const Task& task_;
  const PatchedMesh& mesh_;
  const VehicleProfile& profile_;
  Body body_;
};

}  // namespace fairway

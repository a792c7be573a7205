// Learning which gaps the body cannot take.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "fairway/planner/route/pose_tree.h"

namespace fairway {

// A guide's disc fits gaps that a long body, or a wide turning circle, does not. When both trees
// have stalled short of each other, the narrowest gap in front of one is closed to their guides,
// after a wait that grows with the detour. Moves may still pass it. When no way is left, all open
// again.
class GapJudge {
 public:
  // All must outlive this.
  GapJudge(const PoseProblem& problem, const Surroundings& around, PoseTree& forward,
           PoseTree& backward)
      : problem_(problem), around_(around), trees_{&forward, &backward} {}

  // Call it after each expansion.
  void Review();
  // The expansions for which the trees have been held up by a gap that there is no way round.
  int hopeless_stall() const { return is_last_way_ ? 2 * Stall() : 0; }

 private:
  struct Proposal {
    std::vector<SideId> closed;
    double wait = 0;
    std::unique_ptr<Guide> guide;  // for the tree from the start; null if there is no way round
  };

  int Stall() const;
  Proposal Propose() const;

  const PoseProblem& problem_;
  const Surroundings& around_;
  std::array<PoseTree*, 2> trees_;
  std::vector<SideId> closed_;
  std::optional<Proposal> proposal_;
  bool is_last_way_ = false;
};

}  // namespace fairway

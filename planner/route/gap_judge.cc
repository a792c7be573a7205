#include "fairway/planner/route/gap_judge.h"

namespace fairway {
namespace {

// Expansions of each tree that a gap gets, and how many more if going round doubles the way.
constexpr int kStall = 25;
constexpr int kStallPerDetour = 400;
// And that the last way round gets, before the search returns to the shortest.
constexpr int kLastStall = 100;

}  // namespace

// Expansions of each tree without progress, or zero if they have passed each other.
int GapJudge::Stall() const {
  const PoseTree::Front& first = trees_[0]->front();
  const PoseTree::Front& second = trees_[1]->front();
  const double to_go = first.to_go + second.to_go;
  const double step = problem_.levels[0].step;
  return to_go > std::max(trees_[0]->guide().length() - 2 * step, step)
             ? std::min(first.age, second.age)
             : 0;
}

GapJudge::Proposal GapJudge::Propose() const {
  Proposal best{.wait = closed_.empty() ? 0.0 : kLastStall};
  double least = kInfinity;
  for (PoseTree* tree : trees_) {
    const std::optional<SideId> gap = tree->guide().GapAhead(tree->front().position);
    if (!gap) continue;
    std::vector<SideId> closed = closed_;
    closed.push_back(*gap);
    auto guide = std::make_unique<Guide>(1, problem_, around_, closed);
    const double detour = guide->length() / trees_[0]->guide().length() - 1;
    if (!(detour < least)) continue;
    least = detour;
    best = {std::move(closed), kStall + kStallPerDetour * detour, std::move(guide)};
  }
  return best;
}

void GapJudge::Review() {
  const int stall = Stall();
  if (stall == 0) proposal_.reset();
  if (stall < kStall || is_last_way_) return;
  if (!proposal_) proposal_ = Propose();
  if (stall < proposal_->wait) return;
  Proposal taken = *std::exchange(proposal_, std::nullopt);
  is_last_way_ = taken.guide == nullptr;
  if (is_last_way_ && closed_.empty()) return;
  closed_ = std::move(taken.closed);
  trees_[0]->Follow(is_last_way_ ? std::make_unique<Guide>(1, problem_, around_)
                                 : std::move(taken.guide));
  trees_[1]->Follow(std::make_unique<Guide>(-1, problem_, around_, closed_));
}

}  // namespace fairway

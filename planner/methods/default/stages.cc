#include "fairway/planner/methods/default/stages.h"

#include <algorithm>
#include <queue>

namespace fairway {
namespace {

// How much more the length still to go counts than the cost so far.
constexpr double kGreed = 1.15;
// After this many searches into one stage, others are made only if there is no way on without.
// After the most, none are.
constexpr int kUsualSearches = 3;
constexpr int kMostSearches = 16;

class Lattice {
 public:
  using Connect = absl::FunctionRef<SearchResult(const PoseProblem&)>;

  Lattice(const std::vector<Stage>& stages, const PoseProblem& base, Connect connect)
      : stages_(stages), base_(base), problem_(base), connect_(connect), states_(stages.size()) {
    for (size_t i = stages.size() - 1; i-- > 0;) {
      const Stage& next = stages[i + 1];
      states_[i].to_go = states_[i + 1].to_go +
                         std::max(Length(next.taut), Distance(stages[i].choices[0].end.position,
                                                              next.choices[0].end.position));
    }
    for (const auto& [end, lead] : stages[0].choices) {
      arrivals_.push_back({0, -1, end, LeadCost(lead), Length(lead), lead});
      Leave(static_cast<int>(arrivals_.size()) - 1);
    }
  }

  std::optional<std::vector<Route>> Run(const Deadline& deadline) {
    for (int count = 1; !queue_.empty() && (count % 16 != 0 || !deadline.Expired()); ++count) {
      Step step = queue_.top();
      queue_.pop();
      const int stage = step.stage;
      State& state = states_[stage];
      if ((state.reached >> step.choice & 1) != 0 || arrivals_[step.arrival].is_shut_in) continue;
      if (step.is_routed) {
        state.reached |= 1 << step.choice;
        if (stage + 1 == std::ssize(stages_)) return LegsTo(step.arrival, step.choice);
        Leave(step.arrival);
      } else if (state.searches >= kUsualSearches && !step.is_put_off) {
        step.is_put_off = true;
        queue_.push(step);
      } else if (state.searches < kMostSearches) {
        Drive(step);
      }
    }
    return std::nullopt;
  }

 private:
  struct Arrival {
    int stage;
    int parent;
    SearchEnd end;
    double cost;
    double driven;
    Route leg;
    bool is_shut_in = false;
  };
  struct Step {
    bool is_put_off;
    double priority;
    int stage;
    int choice;
    int arrival;  // that it leaves, or once it is routed, that it makes
    bool is_routed;
    bool operator<(const Step& other) const {
      return std::pair(is_put_off, priority) > std::pair(other.is_put_off, other.priority);
    }
  };
  struct State {
    double to_go = 0;
    uint32_t reached = 0;  // a bit for each choice that is reached, or cannot be
    int searches = 0;
  };

  double LeadCost(const Route& lead) const {
    return lead.empty() ? 0 : base_.cost.Of(lead, lead.front().gear(), lead.back().gear());
  }

  const PoseProblem& ProblemOf(const Arrival& from, int choice) {
    problem_.start = from.end;
    problem_.goal = stages_[from.stage + 1].choices[choice].end;
    problem_.ends_at_rest = base_.ends_at_rest && from.stage + 2 == std::ssize(stages_) &&
                            stages_.back().choices[choice].lead.empty();
    for (size_t i = 0; i < base_.levels.size(); ++i)
      problem_.levels[i].limits = base_.levels[i].limits.After(from.driven);
    return problem_;
  }

  double Estimate(const PoseProblem& leg, const Route& taut) const {
    if (taut.empty()) return LeastCost(leg);
    const auto turning = [&](const SearchEnd& end, double heading) {
      if (!end.heading) return 0.0;
      const double angle = std::abs(WrapAngle(*end.heading - heading + (end.gear < 0 ? kPi : 0)));
      const double steering = leg.levels[0].radius() * (angle - std::sin(angle));
      return end.may_spin ? std::min(steering, leg.cost.OfSpin(angle)) : steering;
    };
    return Length(taut) * (leg.goal.gear < 0 ? leg.cost.reverse_pace : 1) +
           turning(leg.start, taut.front().start.heading) +
           turning(leg.goal, taut.back().End().heading) +
           leg.cost.OfGearChange(leg.start.gear, leg.goal.gear);
  }

  void Leave(int index) {
    const Arrival& from = arrivals_[index];
    const int stage = from.stage + 1;
    const std::vector<Passage>& choices = stages_[stage].choices;
    for (int i = 0; i < std::ssize(choices); ++i) {
      if (states_[stage].reached >> i & 1) continue;
      double cost = from.cost + LeadCost(choices[i].lead);
      if (choices.size() > 1 || stages_[from.stage].choices.size() > 1)
        cost += std::min(Estimate(ProblemOf(from, i), stages_[stage].taut), 1e30);
      // Arriving anyhow is always the cheapest, and mostly leaves the vehicle facing badly.
      const bool is_last_resort = !choices[i].end.heading && choices.size() > 1;
      queue_.push({is_last_resort, cost + kGreed * states_[stage].to_go, stage, i, index, false});
    }
  }

  void Drive(const Step& step) {
    const Arrival& from = arrivals_[step.arrival];
    const Passage& to = stages_[step.stage].choices[step.choice];
    SearchResult result = connect_(ProblemOf(from, step.choice));
    std::optional<FoundRoute>& leg = result.route;
    State& state = states_[step.stage];
    if (result.expansions > 0 || !leg) ++state.searches;
    arrivals_[step.arrival].is_shut_in = result.is_start_shut_in;
    if (result.is_goal_shut_in) state.reached |= 1 << step.choice;
    if (!leg) return;
    SearchEnd end = from.end;
    if (!leg->arcs.empty()) {
      const Arc& last = leg->arcs.back();
      end = {to.end.position, last.End().heading, last.gear(),
             base_.cost.can_spin && last.gear() != 0};
    }
    double cost = from.cost + leg->cost + LeadCost(to.lead);
    // The next leg pays for a change of gear here.
    if (step.stage + 1 < std::ssize(stages_))
      cost -= base_.cost.OfGearChange(end.gear, to.end.gear);
    const double driven = from.driven + Length(leg->arcs);
    arrivals_.push_back({step.stage, step.arrival, end, cost, driven, std::move(leg->arcs)});
    queue_.push({false, cost + kGreed * states_[step.stage].to_go, step.stage, step.choice,
                 static_cast<int>(arrivals_.size()) - 1, true});
  }

  std::vector<Route> LegsTo(int index, int choice) {
    std::vector<Route> legs(stages_.size() - 1);
    for (; arrivals_[index].parent >= 0; index = arrivals_[index].parent)
      legs[arrivals_[index].stage - 1] = std::move(arrivals_[index].leg);
    const Route& lead_out = arrivals_[index].leg;
    const Route& lead_in = stages_.back().choices[choice].lead;
    legs.front().insert(legs.front().begin(), lead_out.begin(), lead_out.end());
    legs.back().insert(legs.back().end(), lead_in.begin(), lead_in.end());
    return legs;
  }

  const std::vector<Stage>& stages_;
  const PoseProblem& base_;
  PoseProblem problem_;
  Connect connect_;
  std::vector<State> states_;
  std::vector<Arrival> arrivals_;
  std::priority_queue<Step> queue_;
};

}  // namespace

std::optional<std::vector<Route>> RouteThrough(
    const std::vector<Stage>& stages, const PoseProblem& base, const Deadline& deadline,
    absl::FunctionRef<SearchResult(const PoseProblem&)> connect) {
  if (std::ranges::any_of(stages, [](const Stage& stage) { return stage.choices.empty(); }))
    return std::nullopt;
  return Lattice(stages, base, connect).Run(deadline);
}

}  // namespace fairway

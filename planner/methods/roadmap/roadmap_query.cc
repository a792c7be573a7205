#include "fairway/planner/methods/roadmap/roadmap_query.h"

#include "fairway/planner/methods/common/shortest_path.h"
#include "fairway/planner/methods/common/vehicle_model.h"
#include "fairway/planner/methods/roadmap/linker.h"

namespace fairway {
namespace {

// A stop tries this many nodes. The paper's two nearest can seldom be steered to.
constexpr size_t kStopNeighbours = 40;
// A via point is passed with one of this many headings.
constexpr int kViaHeadings = 16;
// A way is shortened by linking nodes that are up to this many edges apart.
constexpr size_t kLongestShortCut = 8;
// An edge is given up for the optimal spline unless that is this many times as long.
constexpr double kLongestOptimum = 1.05;
// After this many ways that the gate refuses, more learning is the better hope.
constexpr int kMostWays = 6;

// The roadmap appears once for each leg between stops, and the stops' configurations lead from one
// copy to the next. Those have the negative numbers.
class Search {
 public:
  Search(const Roadmap& roadmap, int rounds, const Endpoint& start, const Endpoint& goal,
         const Task& task)
      : roadmap_(roadmap),
        nodes_(roadmap.NodesOf(rounds)),
        task_(task),
        linker_(task),
        has_detections_(!task.world.DetectedFeatures().empty()),
        stops_{{start, 0}} {
    const std::vector<Vec2> places = StopsOf(task.query);
    for (int leg = 1; leg + 1 < std::ssize(places); ++leg) {
      const double onward = AngleOf(places[leg + 1] - places[leg - 1]);
      for (int i = 0; i < kViaHeadings; ++i)
        stops_.push_back({{places[leg], onward + 2 * kPi * i / kViaHeadings, 0, 0}, leg});
    }
    stops_.push_back({goal, static_cast<int>(places.size()) - 1});
    entries_.resize(places.size());
  }

  double Run(double longest, Gate& gate) {
    const NodeId goal = IdOfStop(stops_.size() - 1);
    for (int i = 0; i < kMostWays; ++i) {
      const auto way = ShortestPath(
          kStart, [&](NodeId node) { return node == goal; },
          [this](NodeId node, auto add) { AddArcs(node, add); },
          [this](NodeId from, NodeId to, double length) { return Cost(from, to, length); },
          task_.deadline);
      if (!way) break;
      for (const bool improves : {true, false}) {
        Path path = PathAlong(*way, improves);
        const double length = Length(path);
        if (length >= longest) return kInfinity;
        if (gate.Offer(std::move(path), Continuity::kG3)) return length;
      }
      // Edges are proved already, so the fault is at an end: too much speed, or no room to turn.
      const size_t link = i % 2 == 0 || task_.query.start_speed != 0 ? 0 : way->size() - 2;
      links_[{(*way)[link], (*way)[link + 1]}].reset();
    }
    return kInfinity;
  }

 private:
  struct Stop {
    Endpoint place;
    int leg;  // that begins here
  };
  using Arc = std::pair<NodeId, NodeId>;

  static constexpr NodeId kStart = -1;
  static NodeId IdOfStop(size_t stop) { return -1 - static_cast<NodeId>(stop); }
  NodeId IdOf(int leg, int node) const { return leg * std::ssize(nodes_) + node; }
  int IndexOf(NodeId id) const { return static_cast<int>(id % std::ssize(nodes_)); }
  int LegOf(NodeId id) const {
    return id < 0 ? stops_[-1 - id].leg : static_cast<int>(id / std::ssize(nodes_));
  }
  Endpoint PlaceOf(NodeId id) const {
    return id < 0 ? stops_[-1 - id].place : EndpointOf(nodes_[IndexOf(id)]);
  }
  // The search does not know how far it has come, only whether it is still at the start.
  static double TravelledAt(NodeId id) { return id == kStart ? 0 : kInfinity; }

  std::vector<size_t> StopsAfter(int leg) const {
    const auto range = std::ranges::equal_range(stops_, leg + 1, {}, &Stop::leg);
    std::vector<size_t> stops;
    for (const Stop& stop : range) stops.push_back(&stop - stops_.data());
    return stops;
  }

  // For each node, the stops that it may lead to at the end of `leg`.
  const absl::flat_hash_map<int, std::vector<size_t>>& EntriesOf(int leg) {
    auto& known = entries_[leg];
    if (known) return *known;
    auto& entries = known.emplace();
    for (const size_t stop : StopsAfter(leg)) {
      const Endpoint& place = stops_[stop].place;
      const auto may_link = [&](int i) {
        return linker_.MayLink(EndpointOf(nodes_[i]), place, kInfinity);
      };
      for (const int node : NearestNodes(nodes_, place.position, kStopNeighbours, may_link))
        entries[node].push_back(stop);
    }
    return entries;
  }

  void AddArcs(NodeId id, absl::FunctionRef<void(NodeId, double)> add) {
    const int leg = LegOf(id);
    const Endpoint here = PlaceOf(id);
    const auto add_link = [&](NodeId to) {
      add(to, Distance(here.position, PlaceOf(to).position));
    };
    if (id < 0) {
      const auto may_link = [&](int i) {
        return linker_.MayLink(here, EndpointOf(nodes_[i]), TravelledAt(id));
      };
      for (const int node : NearestNodes(nodes_, here.position, kStopNeighbours, may_link))
        add_link(IdOf(leg, node));
      for (const size_t stop : StopsAfter(leg)) add_link(IdOfStop(stop));
      return;
    }
    for (const Roadmap::Edge& edge : roadmap_.EdgesFrom(IndexOf(id))) {
      if (edge.to < std::ssize(nodes_)) add(IdOf(leg, edge.to), edge.spline.length);
    }
    const auto& entries = EntriesOf(leg);
    if (const auto found = entries.find(IndexOf(id)); found != entries.end()) {
      for (const size_t stop : found->second) add_link(IdOfStop(stop));
    }
  }

  double Cost(NodeId from, NodeId to, double least) {
    if (from >= 0 && to >= 0 && !has_detections_) return least;
    const std::optional<Link>& link = LinkOf(from, to);
    return link ? link->length : kInfinity;
  }

  const std::optional<Link>& LinkOf(NodeId from, NodeId to) {
    const auto [entry, is_new] = links_.try_emplace(Arc{from, to});
    std::optional<Link>& link = entry->second;
    if (!is_new) return link;
    if (from >= 0 && to >= 0) {
      const auto edges = roadmap_.EdgesFrom(IndexOf(from));
      const Spline& spline = std::ranges::find(edges, IndexOf(to), &Roadmap::Edge::to)->spline;
      link = {spline.Between(nodes_[IndexOf(from)], nodes_[IndexOf(to)]), spline.length};
      if (has_detections_ && !linker_.IsFree(link->curve, kInfinity)) link.reset();
      return link;
    }
    if (from == kStart && stops_.size() == 2 && to < 0)
      link = linker_.Optimize(PlaceOf(from), PlaceOf(to), 0);
    if (!link) link = linker_.Guess(PlaceOf(from), PlaceOf(to), TravelledAt(from));
    return link;
  }

  // Moves `to` on, and `link` with it, to the last node that `from` links to more shortly.
  void TakeShortCut(std::span<const NodeId> way, std::span<const Link> links, size_t from,
                    double travelled, size_t& to, Link& link) {
    double along = link.length;
    for (size_t next = to + 1; next < way.size() && next <= from + kLongestShortCut; ++next) {
      if (way[next - 1] < 0) return;  // a via point
      along += links[next - 1].length;
      auto cut = linker_.Guess(PlaceOf(way[from]), PlaceOf(way[next]), travelled);
      if (!cut || cut->length >= along) continue;
      link = *std::move(cut);
      along = link.length;
      to = next;
    }
  }

  Path PathAlong(std::span<const NodeId> way, bool improves) {
    std::vector<Link> links;
    for (size_t i = 1; i < way.size(); ++i) {
      const std::optional<Link>& link = LinkOf(way[i - 1], way[i]);
      if (!link) return {};
      links.push_back(*link);
    }
    Path path;
    double travelled = 0;
    for (size_t from = 0, to = 1; to < way.size(); from = to++) {
      Link link = links[from];
      if (improves && way.size() > 2 && !task_.deadline.Expired()) {
        TakeShortCut(way, links, from, travelled, to, link);
        link = linker_
                   .Optimize(PlaceOf(way[from]), PlaceOf(way[to]), travelled,
                             kLongestOptimum * link.length)
                   .value_or(link);
      }
      travelled += link.length;
      path.push_back({std::move(link.curve)});
    }
    return path;
  }

  const Roadmap& roadmap_;
  std::span<const Configuration> nodes_;
  const Task& task_;
  Linker linker_;
  bool has_detections_;
  std::vector<Stop> stops_;  // in order of their legs
  std::vector<std::optional<absl::flat_hash_map<int, std::vector<size_t>>>> entries_;
  absl::flat_hash_map<Arc, std::optional<Link>> links_;
};

}  // namespace

double OfferRoadmapPath(const Roadmap& roadmap, int rounds, const Endpoint& start,
                        const Endpoint& goal, double longest, const Task& task, Gate& gate) {
  return Search(roadmap, rounds, start, goal, task).Run(longest, gate);
}

}  // namespace fairway

// What a map's zones add to the cost of a route.
#pragma once

#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "fairway/planner/route/arc.h"
#include "fairway/planner/route/deadline.h"
#include "fairway/planner/world/body.h"

namespace fairway {

// A part of a route in which the body may be in a zone.
struct ZoneStay {
  int zone = 0;
  double from = 0;
  double to = 0;
};

class ZoneCost {
 public:
  // Costs are in metres at `cruise`. `ramp` is the mean of the inverse acceleration and
  // deceleration. Edges of zones are found to about `resolution`. The references must outlive
  // this. Past `deadline`, a route among very many zones may be called unlawful.
  ZoneCost(const Zones& zones, const Body& body, double cruise, double ramp, double resolution,
           const Deadline& deadline)
      : zones_(zones),
        body_(body),
        cruise_(cruise),
        ramp_(ramp),
        resolution_(resolution),
        deadline_(deadline) {}

  const Zones& zones() const { return zones_; }
  // A rougher measure, for a disc that stands in for the body.
  ZoneCost ForDisc(const Body& disc) const {
    return {zones_, disc, cruise_, ramp_, 4 * resolution_, deadline_};
  }
  // Whether the zone can change the cost of any route.
  bool Binds(int zone) const {
    return zones_.rule(zone).one_way || zones_.rule(zone).speed_limit < cruise_;
  }

  // The time lost in slow zones, and in changing speed for them, for a body that counts as in a
  // zone within `reach` of it. Infinite if it goes the wrong way in one.
  double Of(std::span<const Arc> arcs, double reach) const;

  // The first zone that `arcs` go the wrong way in, if any.
  std::optional<int> WrongWay(std::span<const Arc> arcs) const;
  // Where they are in a slow zone, and where they go the way of a one-way zone, in it or just
  // beside.
  std::vector<ZoneStay> Stays(std::span<const Arc> arcs) const;

 private:
  using Visitor = absl::FunctionRef<bool(const Arc&, const Zones::Visits&)>;

  // Hands `visit` pieces of `arc` in order, in each of which the zones are the same throughout,
  // until it returns false.
  bool Walk(const Arc& arc, double reach, Visitor visit) const;
  bool Allows(const Arc& arc, int zone) const;

  const Zones& zones_;
  const Body& body_;
  double cruise_;
  double ramp_;
  double resolution_;
  const Deadline& deadline_;
};

}  // namespace fairway

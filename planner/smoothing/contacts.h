// The places at which a span comes near to something.
#pragma once

#include <vector>

#include "absl/functional/function_ref.h"
#include "fairway/planner/smoothing/span_model.h"
#include "fairway/planner/world/body.h"

namespace fairway {

struct SpanContact {
  double t = 0;
  double clearance = 0;
  Vec2 away;     // unit: the way to move the touching point of the body
  Vec2 lever;    // from the curve to that point; zero for a disc
  int part = 0;  // of the span, counted from its start; contacts of one part face each other
  bool on_left = false;
  bool is_zone = false;  // which needs no margin
};

// Spans are relative to `origin`.
class ContactFinder {
 public:
  ContactFinder(const World& world, const Body& body, Vec2 origin, int gear);

  // Appends, for each part of the span, the nearest obstacles within `reach` on either side.
  // Returns false if the span has gone so far into one that the way out cannot be told.
  bool FindObstacles(const SpanModel& span, double reach, std::vector<SpanContact>& contacts);

  // The same for the edges of the zones for which `is_closed(zone, from, to)` holds between two
  // parameters of the span.
  void FindZoneEdges(const SpanModel& span, const Zones& zones, double reach,
                     absl::FunctionRef<bool(int, double, double)> is_closed,
                     std::vector<SpanContact>& contacts);

  // The same for the edges of a course, where clearances are measured sideways from `margin`.
  // `stations` are those of the span's two ends.
  void FindCourseEdges(const SpanModel& span, const Course& course, std::array<double, 2> stations,
                       double margin, std::vector<SpanContact>& contacts) const;

 private:
  bool FindForDisc(const SpanModel& span, int part, double reach,
                   std::vector<SpanContact>& contacts) const;
  bool FindForOutline(const SpanModel& span, int part, double reach,
                      std::vector<SpanContact>& contacts);
  Vec2 FacingAt(const SpanModel& span, double t) const {
    return gear_ * Normalized(span.VelocityAt(t));
  }
  int PartCount(const SpanModel& span) const;

  const World& world_;
  const Body& body_;
  Vec2 origin_;
  int gear_;
  // The outline moved inwards, which still shows the way out of a slight overlap.
  double inset_ = 0;
  std::vector<Vec2> core_;
  std::vector<Vec2> probes_;  // the points of the body that are kept inside a course

  int parts_ = 0;
  std::vector<Feature> near_;
  // Those near an outline during one part, with the tracks of their ends as the body sees them.
  struct Seen {
    const Feature* feature;
    double gap;  // at most their distance
    std::array<Segment, 2> ends;
  };
  std::vector<Seen> seen_;
};

}  // namespace fairway

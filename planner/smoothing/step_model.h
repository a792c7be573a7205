// The quadratic program that describes a spline's cost and limits near where it is.
#pragma once

#include <vector>

#include "fairway/planner/smoothing/banded_qp.h"
#include "fairway/planner/smoothing/contacts.h"
#include "fairway/planner/smoothing/smoother.h"

namespace fairway {

// What a step keeps in hand against its own approximations.
struct Allowance {
  double stride = 0;     // how far a control point may move
  double clearance = 0;  // kept beyond the margin
  double steering = 0;   // the share of the curvature limits that is left unused
};

class StepModel {
 public:
  // All three must outlive the model.
  StepModel(const SmoothingProblem& problem, const World& world, const Body& body);

  struct Report {
    bool is_sound = true;  // if not, the spline has gone through something and cannot be stepped
    double cost = 0;
    double excess = 0;  // the sum, in about metres, of how far the limits are from being kept
    std::vector<int> faulty_spans;  // seen to break the margin or a limit, in order
  };
  Report Linearize(const Spline& spline, const Allowance& allowance);

  // Moves the spline that was last linearised. Returns the gain in cost that the model expects.
  double Step(Spline& spline, double tolerance);

 private:
  // A point that the path cannot move away from, however near an obstacle it is.
  struct Anchor {
    double at;
    double clearance;
  };

  void PlaceNormals(const Spline& spline);
  bool AddShape(const SpanModel& model, int span, bool is_last, Report& report);
  bool AddCurvatureLimit(const SpanModel& model, int span, double t, double distance);
  bool AddRateLimit(const SpanModel& model, int span, double t);
  void AddBand(int span, BandedQp::Row row, double value, double limit, double unit);
  bool AddClearance(const SpanModel& model, const Spline& spline, int span);
  bool AddZones(const SpanModel& model, const Spline& spline, int span, double reach);
  void AddPin(const Spline& spline, const Pin& pin, Report& report);
  void AddFence(const Spline& spline, const Fence& fence);

  const SmoothingProblem& problem_;
  const Body& body_;
  ContactFinder finder_;
  std::vector<Anchor> anchors_;
  double start_clearance_;
  double rounding_;

  Allowance allowance_;
  BandedQp qp_;
  std::vector<Vec2> normals_;
  std::vector<SpanContact> contacts_;
  double excess_ = 0;
  double driven_ = 0;  // up to the span in hand
  bool has_escaped_ = true;
};

}  // namespace fairway

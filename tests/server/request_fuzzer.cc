// Sends arbitrary requests through the server's parsing, limits and validation into the planner and
// the navigator. Whatever comes back is checked by sampling, against the request's own shapes.
#include <fuzzer/FuzzedDataProvider.h>

#include <iostream>

#include "fairway/planner/planner.h"
#include "fairway/server/fleet/scan_store.h"
#include "fairway/server/messages/from_proto.h"
#include "fairway/server/messages/request_size.h"
#include "google/protobuf/stubs/logging.h"

namespace fairway::server {
namespace {

namespace pb = google::protobuf;

constexpr double kTimeLimit = 0.05;  // seconds
constexpr int kSamplesPerSegment = 16;
constexpr int kMostUpdates = 24;

void Require(bool holds, const char* what) {
  if (holds) return;
  std::cerr << "False: " << what << '\n';
  std::abort();
}

// Mostly on a coarse grid, where shapes touch and line up; now and then at the edge of a range.
double MakeNumber(FuzzedDataProvider& input, bool is_signed) {
  const int pick = input.ConsumeIntegral<uint8_t>();
  if (pick < 240) return is_signed ? (pick - 120) / 8.0 : (pick + 1) / 64.0;
  if (pick < 244) return input.ConsumeFloatingPoint<double>();
  const double edge =
      input.PickValueInArray({0.0, 1e-300, 1e-12, 1e-6, 1e-4, kPi, 60.0, 1e4, 1e5, 1e6, 1e9, 1e10,
                              1e12, kInfinity, std::numeric_limits<double>::quiet_NaN()});
  return pick < 252 ? edge : -edge;
}

// Random bytes are seldom a message, so most inputs choose each field's presence and value.
void Fill(pb::Message& message, FuzzedDataProvider& input) {
  const pb::Reflection& access = *message.GetReflection();
  for (int i = 0; i < message.GetDescriptor()->field_count(); ++i) {
    const pb::FieldDescriptor* field = message.GetDescriptor()->field(i);
    const std::string& name = field->name();
    const bool is_signed = name == "x" || name == "y" || name == "heading";
    if (field->is_repeated()) {
      for (int count = input.ConsumeIntegralInRange(0, 6); count > 0; --count) {
        if (field->message_type() != nullptr) {
          Fill(*access.AddMessage(&message, field), input);
        } else if (field->type() == pb::FieldDescriptor::TYPE_FLOAT) {
          access.AddFloat(&message, field, static_cast<float>(MakeNumber(input, false)));
        } else {
          access.AddString(&message, field, std::to_string(input.ConsumeIntegralInRange(0, 3)));
        }
      }
    } else if (name != "start" && name != "mission" && name != "goal" && !input.ConsumeBool()) {
      continue;
    } else if (field->message_type() != nullptr) {
      Fill(*access.MutableMessage(&message, field), input);
    } else if (field->type() == pb::FieldDescriptor::TYPE_DOUBLE) {
      access.SetDouble(&message, field, MakeNumber(input, is_signed));
    } else if (field->type() == pb::FieldDescriptor::TYPE_BOOL) {
      access.SetBool(&message, field, true);
    } else if (field->type() == pb::FieldDescriptor::TYPE_UINT32) {
      access.SetUInt32(&message, field, input.ConsumeIntegralInRange(0, 12));
    } else if (field->type() == pb::FieldDescriptor::TYPE_ENUM) {
      access.SetEnumValue(&message, field, input.ConsumeIntegralInRange(0, 6));
    } else if (field->type() == pb::FieldDescriptor::TYPE_STRING) {
      access.SetString(&message, field, std::to_string(input.ConsumeIntegralInRange(0, 3)));
    }
  }
  if (auto* grid = pb::DynamicCastToGenerated<v1::OccupancyGrid>(&message)) {
    for (uint32_t i = 0; i < grid->width() * grid->height(); ++i) {
      grid->mutable_cells()->push_back(input.PickValueInArray({'\0', '\0', 'd', '\xff'}));
    }
  }
}

// What a lidar might send, as runs of beams that each meet one surface, or nothing.
void FillWithSurfaces(v1::Scan& scan, FuzzedDataProvider& input) {
  scan.set_sensor_id(input.PickValueInArray({"", "", "", "rear"}));
  scan.set_angle_min(input.PickValueInArray({-kPi, -kPi, -1.0, 0.0, 1e9}));
  scan.set_angle_increment(input.PickValueInArray({0.02, 0.02, 0.02, -0.02, 0.5, 1e-6}));
  scan.set_range_max(input.PickValueInArray({8.0, 8.0, 1.0, 1e9}));
  for (int runs = input.ConsumeIntegralInRange(1, 6); runs > 0; --runs) {
    const double range = MakeNumber(input, false);
    const double slope = input.ConsumeIntegralInRange(-4, 4) / 100.0;
    for (int beam = input.ConsumeIntegralInRange(1, 100); beam > 0; --beam) {
      scan.add_ranges(static_cast<float>(range + slope * beam));
    }
  }
}

// Scans add up only over updates that follow each other closely, and that often see the same.
void Continue(v1::DriveRequest& request, FuzzedDataProvider& input) {
  request.set_time(request.time() + input.PickValueInArray({0.1, 0.1, 0.1, 0.0, 3.0}));
  v1::Pose& pose = *request.mutable_pose();
  pose.set_x(pose.x() + input.ConsumeIntegralInRange(-1, 2) / 20.0);
  pose.set_heading(pose.heading() + input.ConsumeIntegralInRange(-1, 1) / 10.0);
  if (request.scans().empty() || input.ConsumeBool()) {
    request.clear_scans();
    FillWithSurfaces(*request.add_scans(), input);
  }
}

double DistanceToChain(Vec2 point, const std::vector<Vec2>& chain, bool closed) {
  double least = Distance(point, chain.front());
  for (size_t i = closed ? 0 : 1; i < chain.size(); ++i) {
    const Vec2 from = chain[(i + chain.size() - 1) % chain.size()] - point;
    const Vec2 along = chain[i] - point - from;
    const double t = SquaredNorm(along) > 0 ? -Dot(from, along) / SquaredNorm(along) : 0;
    least = std::min(least, Norm(from + std::clamp(t, 0.0, 1.0) * along));
  }
  return least;
}

// To the nearest disc, wall or outer ring that stands still, or to the boundary.
double DistanceToMap(Vec2 point, const Map& map) {
  double least = map.boundary ? DistanceToChain(point, map.boundary->points, true) : kInfinity;
  for (const Obstacle& obstacle : map.obstacles) {
    if (obstacle.moves()) continue;
    if (const auto* circle = std::get_if<Circle>(&obstacle.shape)) {
      least = std::min(least, Distance(point, circle->center) - circle->radius);
    } else if (const auto* polygon = std::get_if<Polygon>(&obstacle.shape)) {
      least = std::min(least, DistanceToChain(point, polygon->points, true));
    } else {
      least =
          std::min(least, DistanceToChain(point, std::get<Polyline>(obstacle.shape).points, false));
    }
  }
  return least;
}

// The same for the body's disc, or for the corners of its outline.
double Clearance(const Footprint& body, Vec2 position, Vec2 forward, const Map& map) {
  if (body.is_disc()) return DistanceToMap(position, map) - body.radius;
  double least = kInfinity;
  for (const Vec2 corner : body.outline) {
    least = std::min(least, DistanceToMap(position + Rotated(corner, forward), map));
  }
  return least;
}

void Check(const Trajectory& trajectory, const Query& query, const Map& map) {
  Require(std::isfinite(trajectory.length + trajectory.duration), "the totals are finite");
  for (const TrajectoryPoint& point : trajectory.points) {
    Require(std::isfinite(point.time + point.position.x + point.position.y + point.curvature),
            "the points are finite");
    Require(std::abs(point.speed) <= 1.001 * query.profile.max_speed, "max_speed is kept");
  }
  if (trajectory.segments.empty()) return;
  const auto near = [](Vec2 a, Vec2 b) { return Distance(a, b) <= 1e-6 + 8 * RoundingAt(a); };
  Require(near(trajectory.segments.front().curve.front(), query.start.position), "it starts there");
  Require(near(trajectory.segments.back().curve.back(), query.mission.goal.position),
          "it ends there");
  const Certificate& certificate = trajectory.certificate;
  Require(certificate.min_clearance >= 0, "the certificate shows no overlap");
  for (const PathSegment& segment : trajectory.segments) {
    Require(query.profile.can_reverse || !segment.reverse, "it reverses only if it can");
    for (int i = 0; i <= kSamplesPerSegment; ++i) {
      const Jet jet = segment.curve.JetAt(1.0 * i / kSamplesPerSegment);
      const Vec2 forward = (segment.reverse ? -1 : 1) * Normalized(jet.velocity);
      const double rounding = 64 * RoundingAt(jet.position);
      // The sampler's own arithmetic, on an edge that may reach to 1e10 m.
      constexpr double kSlack = 1e-5;
      Require(Clearance(query.profile.footprint, jet.position, forward, map) >=
                  certificate.min_clearance - kSlack - rounding,
              "the certificate's clearance holds");
      Require(std::abs(jet.Curvature()) <= 1.001 * certificate.max_curvature + 1e-9 +
                                               64 * rounding / SquaredNorm(jet.velocity),
              "the certificate's curvature holds");
    }
  }
}

void Drive(const Query& query, const std::shared_ptr<const PreparedMap>& map,
           FuzzedDataProvider& input) {
  Navigator navigator(query.profile, map);
  navigator.SetMission(query.mission);
  v1::DriveRequest request;
  for (int i = 0; i < kMostUpdates && input.remaining_bytes() > 0; ++i) {
    if (input.ConsumeBool()) {
      Continue(request, input);
    } else {
      request.Clear();
      Fill(request, input);
    }
    if (std::getenv("FAIRWAY_FUZZ_SHOW") != nullptr)
      std::cerr << request.ShortDebugString() << '\n';
    absl::StatusOr<Observation> observation = FromProto(request);
    if (!observation.ok()) continue;
    navigator.Observe(*std::move(observation));
    if (const auto task = navigator.TakePlanTask()) {
      navigator.Deliver(task->ticket, task->run(Deadline::After(kTimeLimit)));
    }
    const Command command = navigator.Steer().command.value_or(Command());
    Require(std::isfinite(command.speed + command.yaw_rate + command.curvature +
                          command.steering_angle + command.valid_until),
            "the command is finite");
  }
  const auto memory = DecodeScanMemory(EncodeScanMemory(navigator.scan_memory()));
  Require(memory.ok(), "what was scanned can be restored");
  Navigator(query.profile, map).RestoreScans(*memory);
}

void Fuzz(FuzzedDataProvider& input) {
  const Limits limits;
  v1::PlanRequest request;
  const int kind = input.ConsumeIntegral<uint8_t>();
  if (kind < 64) {  // leaves the whole input for the updates
    request.mutable_start();
    request.mutable_profile()->set_radius(0.25);
    request.mutable_mission()->mutable_goal()->set_x(4);
  } else if (kind < 224) {
    Fill(request, input);
  } else if (!ParseRequest(input.ConsumeRemainingBytesAsString(), limits, request).ok()) {
    return;
  }
  if (std::getenv("FAIRWAY_FUZZ_SHOW") != nullptr) std::cerr << request.ShortDebugString() << '\n';
  if (!CheckSize(request.map(), limits).ok() || !CheckSize(request.mission(), limits).ok()) return;
  const absl::StatusOr<Map> map = FromProto(request.map());
  const absl::StatusOr<Query> query = FromProto(request);
  if (!map.ok() || !query.ok()) return;

  const auto prepared = PrepareMap(*map);
  if (absl::IsInvalidArgument(prepared.status())) return;
  Require(prepared.ok(), "a valid map can be prepared");
  const absl::StatusOr<PlanResult> result = Plan(*prepared, *query, Deadline::After(kTimeLimit));
  if (!result.ok()) return;  // the method cannot serve the query
  Require(result->trajectory.has_value() == (result->outcome == Outcome::kFound),
          "there is a trajectory exactly when one was found");
  if (result->trajectory) Check(*result->trajectory, *query, *map);
  Drive(*query, *prepared, input);
}

}  // namespace
}  // namespace fairway::server

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  google::protobuf::SetLogHandler(nullptr);
  FuzzedDataProvider input(data, size);
  fairway::server::Fuzz(input);
  return 0;
}

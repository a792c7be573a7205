// Why there can be no path, whatever the method.
#pragma once

#include <optional>

#include "fairway/planner/methods/task.h"
#include "fairway/planner/route/disc_router.h"

namespace fairway {

// Sets the task's range on `course`, unless the start or the goal is off it.
std::optional<Failure> PlaceOnCourse(const Course& course, Task& task);

// A start at which the vehicle touches something, a goal or a via point at which it would be inside
// its margin, or an end that it could only leave or reach against a one-way zone. Where no heading
// is given, only the disc inside the body is tested.
std::optional<Failure> FindBlockedPlace(const Task& task);

// Whether the vehicle is being driven, and must first get clear of a detection that overlaps it.
bool StartsOverlapped(const Task& task, const Body& body);
// What is in the way at the start, for people; empty if nothing is.
std::string OverlapAtStart(const Task& task);

// A place within `reach` of `pose`, and about as near to it as can be, at which `body` keeps
// `clearance`. One towards `side` is preferred. Places are sampled, so some are missed.
std::optional<Vec2> FreePlaceNear(const World& world, const Body& body, const Pose& pose,
                                  double clearance, double reach, Vec2 side = {});

// The radius of a disc that fits wherever the vehicle may go: its inner radius and its margin, or
// as much of the margin as it has at the start.
double PassingRadius(const Task& task);

// kUnreachable, if such a disc is proved not to get from `from` to `to`.
std::optional<Failure> ProveUnreachable(const Task& task, DiscRouter& router, Vec2 from, Vec2 to);

}  // namespace fairway

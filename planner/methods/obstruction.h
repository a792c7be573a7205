// Why there can be no path, whatever the method.
#pragma once

#include <optional>

#include "fairway/planner/methods/task.h"
#include "fairway/planner/route/disc_router.h"

namespace fairway {

// Sets the task's range on `course`, unless the start or the goal is off it.
std::optional<Failure> PlaceOnCourse(const Course& course, Task& task);

// A start at which the vehicle touches something, or a goal or a via point at which it would be
// inside its margin. Where no heading is given, only the disc inside the body is tested.
std::optional<Failure> FindBlockedPlace(const Task& task);

// The radius of a disc that fits wherever the vehicle may go: its inner radius and its margin, or
// as much of the margin as it has at the start.
double PassingRadius(const Task& task);

// kUnreachable, if such a disc is proved not to get from `from` to `to`.
std::optional<Failure> ProveUnreachable(const Task& task, DiscRouter& router, Vec2 from, Vec2 to);

}  // namespace fairway

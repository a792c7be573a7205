// Planning, for tests that expect it to succeed.
#pragma once

#include <gtest/gtest.h>

#include "fairway/planner/planner.h"
#include "scenes.h"

namespace fairway::test {

inline PlanResult Answer(const Map& map, const Query& query) {
  return Plan(PrepareMap(map).value(), query, Deadline::After(60)).value();
}

// A trajectory that has been seen, by sampling, to keep every promise.
inline Trajectory Planned(const Map& map, const Query& query) {
  PlanResult result = Answer(map, query);
  EXPECT_EQ(result.outcome, Outcome::kFound) << result.message;
  EXPECT_EQ(FaultOf(result.trajectory.value(), map, query), "");
  return *std::move(result.trajectory);
}

// For a disc that asks for the shortest path.
inline Query DiscQuery(double radius, Endpoint start, Endpoint goal) {
  return {.profile = {.footprint = {radius}, .preferred_clearance = 0},
          .start = start,
          .mission = {.goal = goal}};
}

// Changes of direction and turns on the spot between the ends.
inline int StopsOf(const Trajectory& trajectory) {
  const Path& path = trajectory.segments;
  int stops = 0;
  for (size_t i = 1; i < path.size(); ++i)
    stops += static_cast<int>(path[i].reverse != path[i - 1].reverse ||
                              TurnBetween(path[i - 1], path[i]) != 0);
  return stops;
}

inline bool Says(const std::string& message, std::string_view part) {
  return message.find(part) != std::string::npos;
}

}  // namespace fairway::test

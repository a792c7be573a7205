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

inline bool Says(const std::string& message, std::string_view part) {
  return message.find(part) != std::string::npos;
}

}  // namespace fairway::test

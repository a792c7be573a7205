fairway_library(fairway_motion
  SOURCES rollout.cc speed_profile.cc moving_obstacles.cc
  PUBLIC fairway_route fairway_safety)

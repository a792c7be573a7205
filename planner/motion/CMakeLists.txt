fairway_library(fairway_motion
  SOURCES predictor.cc rollout.cc speed_profile.cc tracker.cc moving_obstacles.cc
  PUBLIC fairway_route fairway_safety)

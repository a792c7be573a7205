fairway_library(fairway_motion
  SOURCES predictor.cc runner.cc speed_profile.cc tracker.cc traffic.cc
  PUBLIC fairway_route fairway_safety)

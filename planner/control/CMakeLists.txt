fairway_library(fairway_control
  SOURCES command_history.cc dynamics.cc estimator.cc motion_filter.cc obedience.cc path_cursor.cc
          speed_control.cc speed_curve.cc steering_control.cc tracker.cc
  PUBLIC fairway_motion
  PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>)

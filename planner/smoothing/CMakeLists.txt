fairway_library(fairway_smoothing
  SOURCES banded_qp.cc course_touches.cc fit.cc smoother.cc spline.cc step_model.cc touches.cc
  PUBLIC fairway_route absl::function_ref
  PRIVATE absl::fixed_array)

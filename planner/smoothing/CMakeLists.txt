fairway_library(fairway_smoothing
  SOURCES banded_qp.cc course_contacts.cc fit.cc smoother.cc spline.cc step_model.cc contacts.cc
  PUBLIC fairway_route absl::function_ref
  PRIVATE absl::fixed_array)

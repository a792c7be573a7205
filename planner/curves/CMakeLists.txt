fairway_library(fairway_curves
  SOURCES bernstein.cc bezier.cc curvature.cc curvature_ratio.cc measured_path.cc path.cc
  PUBLIC fairway_geometry absl::inlined_vector)

fairway_library(fairway_methods
  SOURCES give_way.cc obstruction.cc refusal.cc solve.cc task.cc
          default/course_route.cc default/default_planner.cc default/finish.cc
          default/steered_route.cc
  PUBLIC fairway_motion fairway_smoothing
  PRIVATE absl::str_format absl::strings)

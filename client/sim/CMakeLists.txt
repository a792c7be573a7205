fairway_library(fairway_sim
  SOURCES driver.cc enrolment.cc flaws.cc fleet.cc judge.cc lidar.cc recording.cc run.cc scenario.cc
          sensor.cc shape.cc vehicle.cc world.cc
  PUBLIC fairway_client fairway_formats PRIVATE absl::str_format)

fairway_library(fairway_drawing
  SOURCES animation.cc figure.cc fleet_picture.cc perception.cc pictures.cc site.cc
  PUBLIC fairway_sim PRIVATE absl::str_format)

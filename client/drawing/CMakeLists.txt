fairway_library(fairway_drawing SOURCES figure.cc perception.cc pictures.cc site.cc
                PUBLIC fairway_sim PRIVATE absl::str_format)

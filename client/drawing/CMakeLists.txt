fairway_library(fairway_drawing SOURCES figure.cc pictures.cc site.cc
                PUBLIC fairway_sim PRIVATE absl::str_format)

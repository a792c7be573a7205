fairway_library(fairway_vda5050 SOURCES edges.cc order.cc PUBLIC fairway_sim)

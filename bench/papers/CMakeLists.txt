fairway_program(papers_bench
  SOURCES baselines.cc chart.cc composite_experiment.cc corridor_experiment.cc g3_experiment.cc
          main.cc voronoi_experiment.cc
  LIBRARIES fairway_method_trials absl::str_format absl::strings)

fairway_library(fairway_methods
  SOURCES give_way.cc obstruction.cc refusal.cc solve.cc task.cc
          default/course_route.cc default/default_planner.cc default/ends.cc
          default/finish.cc default/search_setup.cc default/stages.cc default/steered_route.cc
          default/via_headings.cc default/via_keys.cc
          common/sqp.cc common/vehicle_model.cc
          polyline/diagram.cc polyline/hull_test.cc polyline/leads.cc polyline/power_edges.cc
          polyline/polyline_planner.cc polyline/voronoi_router.cc polyline/smoothing_job.cc
          voronoi/first_curve.cc voronoi/voronoi_bezier.cc
          composite/composite_bezier.cc
          roadmap/eta_spline.cc roadmap/g3_roadmap.cc roadmap/linker.cc roadmap/local_planner.cc
          roadmap/roadmap.cc roadmap/roadmap_query.cc
          corridor/bending_cost.cc corridor/cells.cc corridor/corridor_methods.cc
          corridor/fit_corridor.cc corridor/joints.cc corridor/window.cc
  PUBLIC fairway_motion fairway_smoothing absl::flat_hash_map absl::flat_hash_set
  PRIVATE CGAL::CGAL PkgConfig::NLopt absl::str_format absl::strings)
confine_cgal(fairway_methods polyline/power_edges.cc)

fairway_library(fairway_world
  SOURCES body.cc course.cc detection_set.cc feature_index.cc grid.cc layer.cc mesh.cc passages.cc patched_mesh.cc
          prepared_map.cc triangulate.cc work_limit.cc world.cc zones.cc
  PUBLIC fairway_curves absl::flat_hash_map
  PRIVATE CGAL::CGAL absl::flat_hash_set absl::strings)
confine_cgal(fairway_world triangulate.cc)

fairway_library(fairway_world
  SOURCES body.cc course.cc detection_set.cc feature_index.cc grid.cc layer.cc mesh.cc passages.cc patched_mesh.cc
          prepared_map.cc triangulate.cc work_limit.cc world.cc zones.cc
  PUBLIC fairway_curves absl::flat_hash_map
  PRIVATE CGAL::CGAL absl::flat_hash_set absl::strings)

# CGAL asks for -frounding-math, which slows the code round it that does not need it.
get_target_property(sources fairway_world SOURCES)
list(REMOVE_ITEM sources triangulate.cc)
set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS -fno-rounding-math)

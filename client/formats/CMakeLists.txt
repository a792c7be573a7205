find_package(yaml-cpp REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
find_library(GEOGRAPHICLIB_LIBRARY GeographicLib REQUIRED)
find_library(CLIPPER_LIBRARY polyclipping REQUIRED)

set(out ${CMAKE_CURRENT_BINARY_DIR}/generated)
set(generated ${out}/fairway/formats/simulation.pb.cc ${out}/fairway/formats/simulation.pb.h)
file(MAKE_DIRECTORY ${out})
add_custom_command(
  OUTPUT ${generated}
  COMMAND protobuf::protoc -I${PROJECT_SOURCE_DIR}/proto -Ifairway/formats=${CMAKE_CURRENT_SOURCE_DIR}
          --cpp_out=${out} fairway/formats/simulation.proto
  DEPENDS simulation.proto
  COMMENT "Generating the scenario format's C++")
set_source_files_properties(${generated} PROPERTIES COMPILE_OPTIONS "-w;-O0")

fairway_library(fairway_formats
  SOURCES column_reader.cc document.cc files.cc geojson_reader.cc grid_readers.cc image.cc load.cc
          messages.cc numbers.cc projection.cc rings.cc row_readers.cc sampling.cc source.cc table.cc
          text.cc writers.cc ${generated}
  PUBLIC fairway_client_support fairway_proto absl::status absl::statusor absl::strings absl::time
  PRIVATE absl::str_format yaml-cpp nlohmann_json::nlohmann_json PNG::PNG ${GEOGRAPHICLIB_LIBRARY} ${CLIPPER_LIBRARY})
target_include_directories(fairway_formats SYSTEM PUBLIC $<BUILD_INTERFACE:${out}>)

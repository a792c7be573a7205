find_package(yaml-cpp REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(EXPAT REQUIRED)
find_package(PNG REQUIRED)
find_library(TURBOJPEG_LIBRARY turbojpeg REQUIRED)
find_library(STB_LIBRARY stb REQUIRED)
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
set_source_files_properties(${generated} PROPERTIES COMPILE_OPTIONS "-w;-O0"
                            SKIP_PRECOMPILE_HEADERS ON)

fairway_library(fairway_formats
  SOURCES column_reader.cc degrees.cc document.cc features.cc files.cc fleet_readers.cc foreign.cc
          gdal.cc gdal_readers.cc geojson_reader.cc grid_readers.cc headings.cc image.cc layers.cc
          load.cc masks.cc mavlink_readers.cc messages.cc nav2_reader.cc numbers.cc projection.cc
          reading.cc regions.cc request_reader.cc rings.cc roles.cc row_readers.cc sampling.cc
          source.cc table.cc text.cc track.cc writers.cc xml.cc xml_readers.cc ${generated}
  PUBLIC fairway_client_support fairway_proto absl::status absl::statusor absl::strings absl::time
  PRIVATE absl::str_format yaml-cpp nlohmann_json::nlohmann_json EXPAT::EXPAT PNG::PNG
          ${TURBOJPEG_LIBRARY} ${STB_LIBRARY} ${GEOGRAPHICLIB_LIBRARY} ${CLIPPER_LIBRARY})
target_include_directories(fairway_formats SYSTEM PUBLIC $<BUILD_INTERFACE:${out}>)

# What `cmake --install` and CPack deliver, in two components: "runtime" has the programs and the
# .proto files, and "development" has the libraries for find_package(Fairway).
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Fairway)

# install_library(NAME HEADER ...): Fairway::NAME, with the static libraries that it is made of.
# The headers, given within the folder NAME, are its whole public interface.
function(install_library name)
  set(parts)
  set(waiting fairway_${name})
  while(waiting)
    list(POP_FRONT waiting part)
    if(part MATCHES "^fairway_(.*)" AND NOT part IN_LIST parts)
      list(APPEND parts ${part})
      set_target_properties(${part} PROPERTIES EXPORT_NAME internal_${CMAKE_MATCH_1})
      get_target_property(links ${part} LINK_LIBRARIES)
      list(APPEND waiting ${links})
    endif()
  endwhile()
  set_target_properties(fairway_${name} PROPERTIES EXPORT_NAME ${name})

  install(TARGETS ${parts} EXPORT ${name}
          ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR}/fairway COMPONENT development
          INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT ${name} NAMESPACE Fairway:: DESTINATION ${package_dir} COMPONENT development)
  foreach(header ${ARGN})
    cmake_path(GET header PARENT_PATH folder)
    install(FILES ${name}/${header}
            DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/fairway/${name}/${folder} COMPONENT development)
  endforeach()
endfunction()

install_library(planner
  navigator.h planner.h validation.h
  control/vehicle_model.h
  curves/bezier.h curves/curvature.h curves/measured_path.h curves/path.h
  geometry/corridor.h geometry/footprint.h geometry/pose.h geometry/shapes.h geometry/vec2.h
  methods/method_options.h methods/mission.h methods/query.h
  motion/command.h motion/trajectory.h
  navigation/guidance.h
  perception/scan.h
  route/deadline.h
  safety/certificate.h safety/vehicle_profile.h
  traffic/floor.h
  world/map.h)

write_basic_package_version_file(FairwayConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES scripts/cmake/FairwayConfig.cmake ${PROJECT_BINARY_DIR}/FairwayConfigVersion.cmake
        DESTINATION ${package_dir} COMPONENT development)

if(NOT FAIRWAY_BUILD_SERVICE)
  return()
endif()

install_library(client client.h drive_session.h)
install(DIRECTORY ${PROJECT_BINARY_DIR}/proto/generated/fairway TYPE INCLUDE
        COMPONENT development FILES_MATCHING PATTERN *.h)

install(TARGETS fairway fairway-server COMPONENT runtime)
install(DIRECTORY proto/fairway DESTINATION ${CMAKE_INSTALL_DATADIR}/fairway/proto COMPONENT runtime)
install(FILES deploy/fairway.service DESTINATION lib/systemd/system COMPONENT runtime)

if(PROJECT_IS_TOP_LEVEL)
  include(scripts/cmake/debian.cmake)
endif()

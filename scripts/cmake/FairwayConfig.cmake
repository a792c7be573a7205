# find_package(Fairway [COMPONENTS planner client]) defines Fairway::planner and Fairway::client.
#
# With no COMPONENTS it defines all that were installed. The planner needs no gRPC, and the client
# no CGAL.
include(CMakeFindDependencyMacro)

set(_fairway_components ${Fairway_FIND_COMPONENTS})
foreach(_fairway_name planner client)
  if(EXISTS ${CMAKE_CURRENT_LIST_DIR}/${_fairway_name}.cmake)
    set(Fairway_${_fairway_name}_FOUND TRUE)
    if(NOT Fairway_FIND_COMPONENTS)
      list(APPEND _fairway_components ${_fairway_name})
    endif()
  endif()
endforeach()

find_dependency(absl)
foreach(_fairway_name ${_fairway_components})
  if(NOT Fairway_${_fairway_name}_FOUND)
    if(Fairway_FIND_REQUIRED_${_fairway_name})
      set(Fairway_FOUND FALSE)
      set(Fairway_NOT_FOUND_MESSAGE "This Fairway has no component \"${_fairway_name}\"")
    endif()
    continue()
  elseif(_fairway_name STREQUAL "planner")
    # Only what CGAL links is needed, so its warnings about build types and data do not apply.
    set(CGAL_DO_NOT_WARN_ABOUT_CMAKE_BUILD_TYPE TRUE)
    if(NOT CGAL_DATA_DIR)
      set(CGAL_DATA_DIR ${CMAKE_CURRENT_LIST_DIR})
    endif()
    find_dependency(CGAL)
    find_dependency(PkgConfig)
    pkg_check_modules(NLopt REQUIRED QUIET IMPORTED_TARGET nlopt)
  else()
    find_dependency(Protobuf)
    find_dependency(gRPC CONFIG)
  endif()
  include(${CMAKE_CURRENT_LIST_DIR}/${_fairway_name}.cmake)
endforeach()

# `cpack` makes a Debian package of each component: fairway, fairway-dev and fairway-ros2.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Fairway project")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

set(CPACK_DEBIAN_RUNTIME_PACKAGE_NAME fairway)
set(CPACK_DEBIAN_RUNTIME_DESCRIPTION "The server, its command and the .proto files of its API.")
set(CPACK_DEBIAN_RUNTIME_PACKAGE_SECTION science)
set(CPACK_DEBIAN_RUNTIME_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_RUNTIME_PACKAGE_RECOMMENDS ca-certificates)
set(CPACK_DEBIAN_RUNTIME_PACKAGE_SUGGESTS gdal-bin)
set(CPACK_DEBIAN_RUNTIME_PACKAGE_CONTROL_EXTRA
    ${PROJECT_SOURCE_DIR}/deploy/debian/postinst ${PROJECT_SOURCE_DIR}/deploy/debian/prerm)

set(CPACK_DEBIAN_ROS2_PACKAGE_NAME fairway-ros2)
set(CPACK_DEBIAN_ROS2_DESCRIPTION "The bridge between a ROS 2 robot and a Fairway server.")
set(CPACK_DEBIAN_ROS2_PACKAGE_SECTION science)
set(CPACK_DEBIAN_ROS2_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_ROS2_PACKAGE_SUGGESTS fairway)

set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_NAME fairway-dev)
set(CPACK_DEBIAN_DEVELOPMENT_DESCRIPTION "The planner and the client as static C++ libraries.")
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_SECTION libdevel)
# What FairwayConfig.cmake looks for. gRPC's own CMake package insists on its compiler plugins.
string(JOIN ", " CPACK_DEBIAN_DEVELOPMENT_PACKAGE_DEPENDS
       libabsl-dev libcgal-dev libgrpc++-dev libnlopt-dev libprotobuf-dev pkg-config
       protobuf-compiler-grpc)

include(CPack)

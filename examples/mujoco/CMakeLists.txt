# A project of its own, which needs an installed Fairway and Debian's libmujoco-dev.
cmake_minimum_required(VERSION 3.25)
project(FairwayMujoco LANGUAGES C CXX)

if(NOT TARGET Fairway::client)
  find_package(Fairway 0.1 REQUIRED COMPONENTS client)
endif()
# MuJoCo's own CMake package asks for OpenGL, which nothing here uses.
find_library(MUJOCO_LIBRARY mujoco REQUIRED)

add_executable(mujoco_cart cart.cc)
target_link_libraries(mujoco_cart PRIVATE Fairway::client ${MUJOCO_LIBRARY})

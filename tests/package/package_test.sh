#!/usr/bin/env bash
# Installs a build into a scratch folder and uses it from outside: package_test.sh CASE BUILD_FOLDER
set -euo pipefail
# shellcheck source=scripts/common.sh
source scripts/common.sh

make_scratch
prefix=$scratch/prefix
cmake --install "$2" --prefix "$prefix" >/dev/null
export CMAKE_PREFIX_PATH=$prefix CMAKE_GENERATOR=Ninja

HeadersCompileAlone() {
  local header count=0
  while read -r header; do
    "$CXX" -std=c++20 -Wall -Werror -fsyntax-only -I"$prefix/include" -xc++ - <<<"#include <$header>"
    ((++count))
  done < <(find "$prefix/include" -name '*.h' -not -name '*.pb.h' -printf '%P\n')
  ((count > 0))
  protoc -I"$prefix/share/fairway/proto" -o /dev/null fairway/v1/planner_service.proto
}

ExamplesPlanAndDrive() {
  cmake -S examples/cpp -B "$scratch/examples"
  cmake --build "$scratch/examples" --parallel 1
  # No way round the tree is under 21.03 m, and the safety margin is 0.2 m.
  "$scratch/examples/plan" | tee /dev/stderr | awk '{ exit !($3 > 21.03 && $3 < 23 && $7 >= 0.2) }'

  start_server "$prefix/bin"
  "$scratch/examples/drive" "$address" | tee /dev/stderr | grep -E '^arrived at \((3\.9|4)'
  "$prefix/bin/fairway" --server="$address" vehicle get toy --json | grep '"post"'
  "$prefix/bin/fairway" --version | grep -E '^fairway [0-9]+\.[0-9]+\.[0-9]+$'
  "$prefix/bin/fairway-server" --version | grep -E '^fairway-server [0-9]+\.[0-9]+\.[0-9]+$'
}

# find_component NAME [CMAKE_ARGUMENT ...]
find_component() {
  mkdir "$scratch/$1"
  cat >"$scratch/$1/CMakeLists.txt" <<END
cmake_minimum_required(VERSION 3.25)
project(User LANGUAGES CXX)
find_package(Fairway REQUIRED COMPONENTS $1)
add_executable(user $PWD/examples/cpp/plan.cc)
target_link_libraries(user Fairway::$1)
END
  cmake -S "$scratch/$1" -B "$scratch/$1/build" "${@:2}"
}

EachLibraryNeedsOnlyItsOwnPackages() {
  local no_grpc=(-DCMAKE_DISABLE_FIND_PACKAGE_{gRPC,Protobuf}"=ON" --no-warn-unused-cli)
  find_component planner "${no_grpc[@]}"
  find_component client -DCMAKE_DISABLE_FIND_PACKAGE_CGAL=ON --no-warn-unused-cli
  if find_component absent 2>"$scratch/error"; then return 1; fi
  grep 'no component "absent"' "$scratch/error"
  # As a part of another project. scripts/check-packages also compiles that, which takes minutes.
  cmake -S examples/cpp -B "$scratch/fetched" "${no_grpc[@]}" \
    -DFAIRWAY_GIT_URL=unused -DFETCHCONTENT_SOURCE_DIR_FAIRWAY="$PWD"
}

"$1"

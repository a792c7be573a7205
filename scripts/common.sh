# shellcheck shell=bash
# Shared by the scripts of this folder, which source it from the project's root.

# configure FOLDER [CMAKE_ARGUMENT ...]: a new folder gets Ninja, and an old one keeps its generator.
configure() {
  CMAKE_GENERATOR=Ninja cmake -S . -B "$@" --log-level=WARNING >/dev/null
}

# shellcheck shell=bash
# Shared by the project's scripts, which source it from the project's root.

# configure PRESET [CMAKE_ARGUMENT ...]: a new folder gets Ninja, and an old one keeps its generator.
configure() {
  CMAKE_GENERATOR=Ninja cmake --preset "$@" --log-level=WARNING >/dev/null
}

# Builds build/bin/fairway-server and build/bin/fairway.
build_programs() {
  # The tests' packages may be absent. scripts/test turns the tests on again.
  [[ -f build/CMakeCache.txt ]] || configure default -DFAIRWAY_BUILD_TESTS=OFF
  cmake --build build --parallel "$(nproc)" --target fairway-server fairway
}

# Makes the folder $scratch. When the script ends it is deleted, and all in $children are stopped.
make_scratch() {
  scratch=$(mktemp -d)
  children=()
  trap clean_up EXIT
}

clean_up() {
  # Last started, first stopped: vehicles go before their server.
  for ((i = ${#children[@]} - 1; i >= 0; i--)); do
    kill "${children[i]}" 2>/dev/null || true
    wait "${children[i]}" || true
  done
  rm -rf "$scratch"
}

# start_server BIN_FOLDER: on free ports, with its store in $scratch.
start_server() {
  # It takes no settings from the environment, and its clients talk to no other.
  unset "${!FAIRWAY_@}"
  await_server "$1/fairway-server" --listen=127.0.0.1:0 --http=127.0.0.1:0 \
    --store="$scratch/state.db" --log-level=warning
}

# await_server COMMAND ...: runs a server until the script ends. Sets $server, $address and $web.
# shellcheck disable=SC2034
await_server() {
  : >"$scratch/addresses"
  "$@" >"$scratch/addresses" &
  server=$!
  children+=("$server")
  until grep --quiet '^gRPC on' "$scratch/addresses"; do
    kill -0 "$server" 2>/dev/null || return 1
    sleep 0.05
  done
  address=$(sed -n 's/^gRPC on //p' "$scratch/addresses")
  web=$(sed -n 's/^Web on //p' "$scratch/addresses")
}

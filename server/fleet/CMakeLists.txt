fairway_library(fairway_server_fleet
  SOURCES fleet.cc fleet_view.cc floors.cc journal.cc store_sync.cc live_vehicle.cc
          maps.cc replanner.cc scan_store.cc
  PUBLIC fairway_server_messages fairway_server_store absl::btree absl::cord absl::node_hash_map)

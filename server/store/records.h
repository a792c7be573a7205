// What the store keeps. Messages are in their wire form, which the store never looks into.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace fairway::server {

struct MapRecord {
  std::string id;
  int64_t revision = 0;  // greater after each replacement, even after a deletion
  std::string summary;   // a MapSummary
  std::string body;      // a Map; left out of lists
};

// What a vehicle's owner writes as it drives.
struct StateRecord {
  int64_t mission_id = 0;  // the last that the owner acted on; the progress is on this one
  int64_t via_passed = 0;
  int64_t corridor_leg = 0;
  bool arrived = false;
  int64_t detections_version = 0;  // differs whenever the detections do
  std::string status;              // a VehicleStatus
  int64_t model_signature = 0;     // of the profile that the model in the status was learnt under
  int64_t scans_epoch = 0;         // the last that the owner acted on
  int64_t settled_path = 0;        // the vehicle drives no path up to this version any more
};

struct VehicleRecord {
  std::string id;
  int64_t revision = 0;      // differs after each PutVehicle
  int64_t map_revision = 0;  // 0: it has no map
  int64_t mission_id = 0;    // differs after each SetMission, also one that cancels
  bool has_mission = false;
  int64_t fence = 0;         // differs after each claim; 0: nobody has one
  int64_t claims = 0;        // how many there have been
  bool owner_alive = false;  // its owner's last heartbeat is recent
  StateRecord state;
  std::string body;             // a Vehicle
  std::string mission;          // a Mission; left out of lists
  int64_t scans_epoch = 0;      // differs after each ForgetScans
  int64_t scanned_version = 0;  // of what was scanned in that epoch; 0: nothing is stored
};

// One entry of a vehicle's journal of detections. Entry 0 replaces all that came before.
struct JournalEntry {
  int64_t number = 0;
  std::string body;
};

struct PlanRecord {
  int64_t id = 0;
  std::string trajectory;
};

// What a vehicle has scanned. It counts only while its epoch is the vehicle's.
struct ScannedRecord {
  int64_t version = 0;  // differs after each write
  std::string body;
};

// How other replicas reach one.
struct Peer {
  std::string address;
  std::string certificate;  // empty without TLS

  friend auto operator<=>(const Peer&, const Peer&) = default;
};

// The control of the traffic on one map.
struct FloorLease {
  int64_t fence = 0;  // differs after each claim; 0: another replica has it
  Peer owner;         // that other one
};

// Where a vehicle under traffic control may be, until it has settled.
struct PathRecord {
  std::string id;
  int64_t fence = 0;    // of the vehicle's claim
  int64_t version = 0;  // greater for each of the vehicle's paths
  std::string body;
};

// A vehicle that has room on a map.
struct Occupant {
  std::string id;
  std::string body;    // a Vehicle
  std::string status;  // a VehicleStatus
  std::string path;    // empty if it has settled
};

// One vehicle's part of a batch.
struct StateWrite {
  std::string id;
  int64_t fence = 0;  // of the claim that it is written under
  StateRecord state;
  std::optional<JournalEntry> journal;
  std::optional<PlanRecord> plan;
  std::optional<ScannedRecord> scanned;  // in the epoch of `state`
  bool has_state = true;                 // false: the stored one stays
};

}  // namespace fairway::server

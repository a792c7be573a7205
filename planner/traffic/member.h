// What a floor knows of each vehicle besides its booking, and what passes between the two.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "fairway/planner/traffic/booking.h"
#include "fairway/planner/traffic/waiting_places.h"

namespace fairway {

enum class Role {
  kParked,    // idle, arrived, or waiting at its refuge
  kPlanning,  // it has a goal, and no path to follow yet
  kDriving,
  kStuck,  // it has no way, whatever other vehicles do
};

// What a vehicle tells its floor at each update.
struct Position {
  const VehicleProfile* profile = nullptr;
  double elapsed = 0;  // on its own clock
  Pose pose;           // as reported
  Pose stop;           // where it would come to rest, straight on
  bool is_at_rest = true;
  Role role = Role::kParked;
  bool may_step_aside = false;
  // It has been at its goal before, and drives no other vehicle from there.
  bool is_returning = false;

  // On the path of the last envelope that it offered.
  struct OnPath {
    int move = 0;
    double reported = 0;      // the distance along it of its reported pose
    double distance = 0;      // the same when its next command acts
    double displacement = 0;  // of any part of its body
    double horizon = 0;       // the way that it needs, so as not to brake
    bool is_spinning = false;
  };
  std::optional<OnPath> on_path;
};

// The floor's answer.
struct Clearance {
  enum class Wish {
    kNone,
    kBetterWay,  // its path is committed, but waits long
    kOtherWay,   // its path is blocked
    kStepAside,
    kResume,  // it need make way no longer
  };

  // What it may drive from where its next command acts. Infinite if that is all of its present
  // move.
  double room = 0;
  // The room grows in steps of about this length.
  double grain = 0;
  bool has_left_grant = false;
  // It has no way, and waits for vehicles that nothing will move.
  bool is_blocked = false;
  Wish wish = Wish::kNone;
  std::vector<std::string> waiting_for;
  std::string making_way_for;
};

// Times are on the floor's clock, which is the mean of its vehicles'.
struct Member {
  std::string id;  // empty: the slot is free
  uint64_t session = 0;
  Role role = Role::kParked;
  bool may_step_aside = false;
  bool is_returning = false;
  bool has_path = false;  // its envelope is that of a path
  bool needs_place = true;
  Pose resting;  // where it was last seen on its path, or was placed
  double heard_at = 0;
  double period = 0;
  bool is_silent = true;
  // Where it last was for a while, and since when it has had room to move on.
  Pose anchor;
  double moved_at = 0;
  double free_since = 0;
  bool had_room = false;
  bool is_stalled = false;
  bool is_waiting = false;  // for another, before it is granted more
  // Those that last held its grant back, and when.
  std::vector<int> awaited;
  double awaited_at = 0;
  // As overrun.h describes.
  std::vector<Convex> overruns;
  Box overrun_bounds;
  std::vector<Convex> former_grant;
  int former_reports = 0;  // for which that is still held

  // Grows with each goal; the lowest has waited longest.
  uint64_t ticket = 0;
  // Of the floor's changes: the last to its own path, and the last that its planning saw.
  uint64_t changed = 0;
  uint64_t seen = 0;
  std::vector<WaitingPlace> waiting_places;
  // When its first path would have brought it to its goal, which orders a queue.
  std::optional<double> due;

  // While its path cannot be committed.
  struct Blockage {
    std::vector<int> blockers;
    std::vector<int> pieces;  // of its own, at which it meets each
    double since = 0;
    double tried_at = -kInfinity;
    uint64_t tried = 0;
    int plans = 0;
    double plan_due = 0;
    bool is_queued = false;    // only its goal is taken
    bool is_exchange = false;  // one in its way is blocked too
    bool is_hopeless = false;
  };
  std::optional<Blockage> blockage;
  double review_due = 0;
  // Until when it is known that those in its way have nowhere to go.
  double refused_until = -kInfinity;

  // While it makes way.
  struct Courtesy {
    enum class Stage { kAsked, kPlanning, kGoing };
    Stage stage = Stage::kAsked;
    std::vector<int> askers;  // the last asked it; the others asked that one
    std::vector<Booking> paths;
    uint64_t ticket = 0;
    double since = 0;
    int piece = 0;  // of the last of the paths, at which it was in the way
  };
  std::optional<Courtesy> courtesy;

  uint64_t rank() const { return courtesy ? std::min(ticket, courtesy->ticket) : ticket; }
};

}  // namespace fairway

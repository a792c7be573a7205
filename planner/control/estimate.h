// What is known of a vehicle at one update.
#pragma once

#include "fairway/planner/control/dynamics.h"

namespace fairway {

// Times are in seconds.
struct Estimate {
  VehicleState now;    // at the time of its report
  VehicleState ahead;  // when the next command acts
  Dynamics dynamics;
  // The standard deviations of the pose.
  double position_error = 0;
  double heading_error = 0;
  // In metres: by how much the position has just jumped, and by how much it often does.
  double jump = 0;
  double usual_jump = 0;
  // Neither driving nor turning, now or under the commands that are on their way.
  bool is_at_rest = true;
  // For how long it has not done as it was told.
  double disobeyed_for = 0;

  double elapsed = 0;  // since the last report, or zero
  double period = 0;   // that is usual between reports
  // How long a command must last so that the next can take over, and how long one may last.
  double least_validity = 0;
  double most_validity = 0;

  // The command that the next one follows, how fast its speed was changing, and the time between
  // the two. Where none will be acting, it is the one that would keep the vehicle as it is.
  Command last;
  double last_acceleration = 0;
  double since_last = 0;

  const VehicleProfile& profile() const { return *dynamics.profile; }
  const VehicleModel& model() const { return dynamics.model; }
};

}  // namespace fairway

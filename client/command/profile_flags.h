// A vehicle's profile on the command line.
#pragma once

#include <string>

#include "fairway/client/command/arguments.h"
#include "fairway/v1/profile.pb.h"

namespace fairway::command {

FlagGroup ProfileFlags();

// By the file of --profile, which is a profile or has one. It warns of the fields that are lost,
// and unless the file `has_another_use`, of its other parts.
absl::Status ReplaceProfile(const Arguments& arguments, bool has_another_use,
                            v1::VehicleProfile& profile);

// Sets the fields that flags are given for; --profile is not among them.
absl::Status ApplyProfileFlags(const Arguments& arguments, v1::VehicleProfile& profile);

// "radius 0.3 m", "0.9 x 0.62 m" or "point".
std::string DescribeBody(const v1::VehicleProfile& profile);

}  // namespace fairway::command

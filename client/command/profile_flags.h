// A vehicle's profile on the command line.
#pragma once

#include <string>

#include "fairway/client/command/arguments.h"
#include "fairway/v1/profile.pb.h"

namespace fairway::command {

FlagGroup ProfileFlags();

// From a file that is a profile, or has one.
absl::StatusOr<v1::VehicleProfile> ReadProfile(const std::string& file);

// Sets the fields that flags are given for; --profile is not among them.
absl::Status ApplyProfileFlags(const Arguments& arguments, v1::VehicleProfile& profile);

// "radius 0.3 m", "0.9 x 0.62 m" or "point".
std::string DescribeBody(const v1::VehicleProfile& profile);

}  // namespace fairway::command

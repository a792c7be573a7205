#include "fairway/client/command/profile_flags.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "fairway/client/command/outcome.h"
#include "fairway/client/formats/load.h"
#include "fairway/client/formats/messages.h"
#include "fairway/client/formats/numbers.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::command {
namespace {

// Each has the name of the field that it sets.
std::vector<Flag> NumberFlags() {
  return {{"radius", "M", "of a round body; default 0, a point"},
          {"safety-margin", "M", "always kept from everything; default 0"},
          {"preferred-clearance", "M", "kept beyond the margin where there is room"},
          {"max-curvature", "1/M", "one over the turning radius; default: turns on the spot"},
          {"max-curvature-rate", "1/M^2", "how quickly it steers, by distance"},
          {"max-speed", "M/S", "default 1"},
          {"max-reverse-speed", "M/S", "default: the same"},
          {"max-acceleration", "M/S^2", "default 1"},
          {"max-deceleration", "M/S^2", "default 1"},
          {"max-lateral-acceleration", "M/S^2", "default 1"},
          {"max-yaw-rate", "RAD/S", "default: no limit along a path, 1 on the spot"},
          {"max-yaw-acceleration", "RAD/S^2", "default: no limit"},
          {"max-jerk", "M/S^3", "default: no limit"},
          {"wheelbase", "M", "gives commands a steering angle"},
          {"command-latency", "SECONDS", "from a pose until its command acts"},
          {"speed-response-time", "SECONDS", "to 63% of a step in speed; default: learnt"},
          {"turn-response-time", "SECONDS", "the same for turning"},
          {"min-speed", "M/S", "the motors ignore less; default: learnt"},
          {"min-yaw-rate", "RAD/S", "the same on the spot"},
          {"sensor-range", "M", "it can always stop within this"},
          {"scan-timeout", "SECONDS", "it stops when its scans do; default 1"}};
}

absl::Status ReadBox(const Arguments& arguments, v1::Polygon& outline) {
  std::vector<double> sizes;
  for (const absl::string_view part : absl::StrSplit(arguments.Text("box"), ',')) {
    sizes.push_back(formats::ParseNumber(part, '.').value_or(-1));
  }
  if (sizes.size() == 2) sizes.push_back(sizes[0] / 2);
  if (sizes.size() != 3 || sizes[0] <= 0 || sizes[1] <= 0 || sizes[2] < 0) {
    return arguments.Wrong("box", "LENGTH,WIDTH or LENGTH,WIDTH,REAR in metres");
  }
  const double rear = -sizes[2];
  const double front = rear + sizes[0];
  const double side = sizes[1] / 2;
  outline.Clear();
  plane::PutAll({{rear, -side}, {front, -side}, {front, side}, {rear, side}},
                outline.mutable_points());
  return absl::OkStatus();
}

}  // namespace

FlagGroup ProfileFlags() {
  FlagGroup group{
      "The vehicle",
      {{"profile", "FILE", "a whole profile, or Nav2's parameters; flags override it"},
       {"box", "LENGTH,WIDTH[,REAR]", "a rectangular body; REAR of it is behind the pose"}}};
  std::ranges::move(NumberFlags(), std::back_inserter(group.flags));
  group.flags.push_back({"can-reverse", "", "plans may drive backwards"});
  group.flags.push_back({"no-reverse", "", "they may not; the default"});
  return group;
}

absl::Status ReplaceProfile(const Arguments& arguments, bool has_another_use,
                            v1::VehicleProfile& profile) {
  const std::string file = arguments.Text("profile");
  const absl::StatusOr<formats::Loaded> loaded = formats::Load(file);
  RETURN_IF_ERROR(AboutFile(loaded.status()));
  if (!loaded->request.has_profile()) return ExitWith(Exit::kFile, file + ": it has no profile");
  if (!has_another_use) {
    for (const std::string& warning : loaded->warnings) Warn(warning);
    const std::string unused = formats::UnusedParts(*loaded, {"profile"});
    if (!unused.empty()) Warn(absl::StrCat(file, ": it is read without ", unused));
  }

  v1::VehicleProfile result = loaded->request.profile();
  RETURN_IF_ERROR(ApplyProfileFlags(arguments, result));
  std::vector<const google::protobuf::FieldDescriptor*> before;
  profile.GetReflection()->ListFields(profile, &before);
  std::vector<std::string> lost;
  for (const auto* field : before) {
    const auto* choice = field->real_containing_oneof();
    if (choice != nullptr ? !result.GetReflection()->HasOneof(result, choice)
                          : !result.GetReflection()->HasField(result, field))
      lost.push_back(field->name());
  }
  if (!lost.empty())
    Warn("--profile gives the whole profile, so these go back to their defaults: " +
         absl::StrJoin(lost, ", "));
  profile = loaded->request.profile();
  return absl::OkStatus();
}

absl::Status ApplyProfileFlags(const Arguments& arguments, v1::VehicleProfile& profile) {
  if (arguments.Has("box") && arguments.Has("radius"))
    return UsageError("give --radius or --box, not both");
  if (arguments.Has("box")) RETURN_IF_ERROR(ReadBox(arguments, *profile.mutable_outline()));
  if (arguments.Has("can-reverse") && arguments.Has("no-reverse"))
    return UsageError("give --can-reverse or --no-reverse, not both");
  if (arguments.Has("can-reverse")) profile.set_can_reverse(true);
  if (arguments.Has("no-reverse")) profile.set_can_reverse(false);
  for (const Flag& flag : NumberFlags()) {
    ASSIGN_OR_RETURN(const std::optional<double> value, arguments.Number(flag.name));
    if (!value) continue;
    profile.GetReflection()->SetDouble(
        &profile, formats::FindField(*profile.GetDescriptor(), flag.name), *value);
  }
  return absl::OkStatus();
}

std::string DescribeBody(const v1::VehicleProfile& profile) {
  plane::Box box;
  for (const v1::Point& point : profile.outline().points()) box.Add(plane::At(point));
  if (!box.empty()) return absl::StrCat(box.size().real(), " x ", box.size().imag(), " m");
  return profile.radius() > 0 ? absl::StrCat("radius ", profile.radius(), " m") : "point";
}

}  // namespace fairway::command

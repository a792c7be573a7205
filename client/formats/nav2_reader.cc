// A vehicle's profile from the parameter file of ROS 2's Nav2.

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "fairway/client/formats/messages.h"
#include "fairway/client/formats/readers.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::formats {
namespace {

constexpr char kParameters[] = "ros__parameters";

// Where each limit is stated: by the controllers DWB, TEB, MPPI, Regulated Pure Pursuit and
// Graceful, and as an element of one of the velocity smoother's lists of x, y and yaw.
struct Limit {
  const char* field;
  const char* controller_names;
  const char* smoother_name;
  size_t element;
};
constexpr Limit kLimits[] = {
    {"max_speed", "max_vel_x vx_max desired_linear_vel max_linear_vel v_linear_max", "max_velocity",
     0},
    {"max_yaw_rate", "max_vel_theta wz_max max_angular_vel v_angular_max", "max_velocity", 2},
    {"max_acceleration", "acc_lim_x ax_max max_linear_accel", "max_accel", 0},
    {"max_deceleration", "decel_lim_x ax_min max_linear_decel", "max_decel", 0},
    {"max_yaw_acceleration", "acc_lim_theta az_max max_angular_accel", "max_accel", 2},
    {"min_speed", "", "deadband_velocity", 0},
    {"min_yaw_rate", "", "deadband_velocity", 2}};

struct Parameter {
  std::string node;  // with its namespace
  std::string name;  // with dots, whether the file has those or nests
  const Node* value;
};

void Flatten(const Node& object, const std::string& node, const std::optional<std::string>& prefix,
             std::vector<Parameter>& all) {
  for (const Node& member : object.items) {
    const std::string key(Trim(member.key));
    if (!prefix) {
      const bool starts = FoldName(key) == FoldName(kParameters);
      if (member.is_object())
        Flatten(member, starts ? node : absl::StrCat(node, "/", key),
                starts ? std::optional<std::string>("") : std::nullopt, all);
    } else if (member.is_object()) {
      Flatten(member, node, *prefix + key + ".", all);
    } else {
      all.push_back({node, *prefix + key, &member});
    }
  }
}

class Nav2Reader {
 public:
  Nav2Reader(const Node& root, Reading& reading)
      : source_(reading.source), profile_(*reading.result.request.mutable_profile()) {
    Flatten(root, "", std::nullopt, parameters_);
    controller_ = FirstPlugin("controller_server", "controller_plugins", "FollowPath");
  }

  absl::Status Read() {
    RETURN_IF_ERROR(ReadBody());
    for (const Limit& limit : kLimits) RETURN_IF_ERROR(ReadLimit(limit));
    RETURN_IF_ERROR(ReadReverse());
    RETURN_IF_ERROR(ReadSteering());
    if (used_.empty())
      return source_.Error(
          0, "it is a ROS 2 parameter file, but has none of Nav2's footprints or limits");
    if (profile_.footprint_case() == v1::VehicleProfile::FOOTPRINT_NOT_SET)
      source_.Warn(0, "no costmap has a footprint or a robot_radius, so the vehicle is a point");
    source_.Warn(0, "of Nav2's parameters, only these are used: " + absl::StrJoin(used_, ", "));
    return absl::OkStatus();
  }

 private:
  // Null if it is absent.
  const Node* Find(absl::string_view node, absl::string_view name) const {
    for (const Parameter& one : parameters_) {
      const bool is_for_it =
          absl::EndsWith(FoldName(one.node), FoldName(node)) || absl::EndsWith(one.node, "**");
      if (is_for_it && FoldName(one.name) == FoldName(name)) return one.value;
    }
    return nullptr;
  }

  // The prefix of its parameters.
  std::string FirstPlugin(const char* node, const char* list, const char* otherwise) const {
    const Node* plugins = Find(node, list);
    return absl::StrCat(plugins && !plugins->items.empty() ? plugins->items[0].text : otherwise,
                        ".");
  }

  const Node* OfController(absl::string_view name) const {
    const Node* own = Find("controller_server", absl::StrCat(controller_, name));
    // A rotation shim wraps the controller that follows the path.
    return own ? own
               : Find("controller_server", absl::StrCat(controller_, "primary_controller.", name));
  }

  void Use(absl::string_view name) {
    if (std::ranges::count(used_, name) == 0) used_.emplace_back(name);
  }

  absl::StatusOr<double> Number(const Node& value, absl::string_view name) {
    Use(name);
    if (const std::optional<double> number = value.AsNumber()) return *number;
    return source_.Error(value.line,
                         absl::StrCat(name, " is ", value.Describe(), "; it must be a number"));
  }

  absl::StatusOr<std::optional<double>> OfSmoother(const char* name, size_t element) {
    const Node* list = Find("velocity_smoother", name);
    if (list == nullptr) return std::nullopt;
    // With six, they are x, y, z, roll, pitch and yaw.
    if (list->items.size() != 3 && list->items.size() != 6)
      return source_.Error(
          list->line, absl::StrCat(name, " is ", list->Describe(), "; it must be [x, y, yaw]"));
    return Number(element == 0 ? list->items.front() : list->items.back(), name);
  }

  absl::Status ReadOutline(const Node& footprint, v1::Polygon& outline) {
    Node corners = footprint;
    if (footprint.is_scalar() && !Trim(footprint.text).empty()) {
      ASSIGN_OR_RETURN(const Source text, Source::Decode(source_.name(), footprint.text));
      corners = ParseYaml(text).value_or(footprint);
    }
    bool fits = corners.is_list() ? corners.items.empty() || corners.items.size() >= 3
                                  : footprint.is_scalar() && Trim(footprint.text).empty();
    for (const Node& corner : corners.items) {
      fits = fits && corner.items.size() == 2 && corner.items[0].AsNumber() &&
             corner.items[1].AsNumber();
      if (fits)
        plane::Put({*corner.items[0].AsNumber(), *corner.items[1].AsNumber()},
                   outline.add_points());
    }
    if (fits) return absl::OkStatus();
    return source_.Error(footprint.line,
                         "footprint is " + footprint.Describe() +
                             "; it must list at least three corners, as [[x, y], ...]");
  }

  // A footprint wins over a radius, as in Nav2.
  absl::StatusOr<v1::VehicleProfile> BodyIn(const char* costmap) {
    v1::VehicleProfile body;
    if (const Node* footprint = Find(costmap, "footprint"))
      RETURN_IF_ERROR(ReadOutline(*footprint, *body.mutable_outline()));
    if (!body.outline().points().empty()) {
      Use("footprint");
      return body;
    }
    body.clear_outline();
    if (const Node* radius = Find(costmap, "robot_radius")) {
      ASSIGN_OR_RETURN(const double value, Number(*radius, "robot_radius"));
      body.set_radius(value);
    }
    return body;
  }

  absl::Status ReadBody() {
    ASSIGN_OR_RETURN(const v1::VehicleProfile local, BodyIn("local_costmap"));
    ASSIGN_OR_RETURN(const v1::VehicleProfile global, BodyIn("global_costmap"));
    profile_ = local.ByteSizeLong() > 0 ? local : global;
    if (global.ByteSizeLong() > 0 && global.SerializeAsString() != profile_.SerializeAsString())
      source_.Warn(0, "the two costmaps have different footprints; the local one's is used");
    for (const char* costmap : {"local_costmap", "global_costmap"}) {
      const Node* padding = Find(costmap, "footprint_padding");
      if (padding == nullptr) continue;
      ASSIGN_OR_RETURN(const double value, Number(*padding, "footprint_padding"));
      profile_.set_safety_margin(std::max(profile_.safety_margin(), value));
    }
    return absl::OkStatus();
  }

  // The least that is stated. Nav2 gives some a sign, and zero where there is none.
  absl::StatusOr<std::optional<double>> Least(const char* controller_names,
                                              std::optional<double> smoother) {
    std::vector<double> stated = {smoother.value_or(0)};
    for (const absl::string_view name : absl::StrSplit(controller_names, ' ', absl::SkipEmpty())) {
      const Node* value = OfController(name);
      if (value == nullptr) continue;
      ASSIGN_OR_RETURN(stated.emplace_back(), Number(*value, name));
    }
    std::optional<double> least;
    for (const double value : stated) {
      if (value != 0) least = std::min(std::abs(value), least.value_or(plane::kInfinity));
    }
    return least;
  }

  absl::Status ReadLimit(const Limit& limit) {
    ASSIGN_OR_RETURN(const auto smoother, OfSmoother(limit.smoother_name, limit.element));
    ASSIGN_OR_RETURN(const auto least, Least(limit.controller_names, smoother));
    if (least)
      profile_.GetReflection()->SetDouble(
          &profile_, FindField(*profile_.GetDescriptor(), limit.field), *least);
    return absl::OkStatus();
  }

  // The controller decides whether it reverses, and the smoother may hold it back.
  absl::Status ReadReverse() {
    double speed = 0;
    for (const auto& [name, sign] :
         {std::pair("min_vel_x", -1), {"vx_min", -1}, {"max_vel_x_backwards", 1}}) {
      const Node* node = OfController(name);
      if (node == nullptr) continue;
      ASSIGN_OR_RETURN(const double value, Number(*node, name));
      speed = std::max(speed, sign * value);
    }
    for (const char* name : {"allow_reversing", "allow_backward"}) {
      const Node* node = OfController(name);
      if (node == nullptr) continue;
      Use(name);
      if (!node->AsBool())
        return source_.Error(
            node->line, absl::StrCat(name, " is ", node->Describe(), "; it must be true or false"));
      if (*node->AsBool() && speed == 0) speed = plane::kInfinity;
    }
    ASSIGN_OR_RETURN(const auto smoother, OfSmoother("min_velocity", 0));
    if (smoother) speed = std::min(speed, -*smoother);
    profile_.set_can_reverse(speed > 0);
    if (speed > 0 && speed < plane::kInfinity) profile_.set_max_reverse_speed(speed);
    return absl::OkStatus();
  }

  // The widest turning radius that the controller or the planner states.
  absl::Status ReadSteering() {
    const Node* model = OfController("motion_model");
    const bool is_steered =
        model != nullptr && absl::StrContains(FoldName(model->text), "ackermann");
    if (model != nullptr && !is_steered && !absl::StrContains(FoldName(model->text), "diff") &&
        !absl::StrContains(FoldName(model->text), "omni")) {
      return source_.Error(model->line, "motion_model is " + model->Describe() +
                                            "; it must be DiffDrive, Omni or Ackermann");
    }
    if (model == nullptr && OfController("AckermannConstraints.min_turning_r") != nullptr)
      source_.Warn(0, "there is no motion_model, so min_turning_r does not hold, as in Nav2");
    const std::string planner = FirstPlugin("planner_server", "planner_plugins", "GridBased");
    double radius = 0;
    for (const auto& [name, node] :
         {std::pair("min_turning_r",
                    is_steered ? OfController("AckermannConstraints.min_turning_r") : nullptr),
          {"min_turning_r", is_steered ? OfController(model->text + ".min_turning_r") : nullptr},
          {"min_turning_radius", OfController("min_turning_radius")},
          {"minimum_turning_radius", Find("planner_server", planner + "minimum_turning_radius")}}) {
      if (node == nullptr) continue;
      ASSIGN_OR_RETURN(const double value, Number(*node, name));
      radius = std::max(radius, value);
    }
    if (radius > 0) profile_.set_max_curvature(1 / radius);
    if (is_steered && radius == 0)
      return source_.Error(model->line,
                           "the motion_model is Ackermann, but there is no min_turning_r");
    return absl::OkStatus();
  }

  Source& source_;
  v1::VehicleProfile& profile_;
  std::vector<Parameter> parameters_;
  std::string controller_;
  std::vector<std::string> used_;
};

}  // namespace

bool IsNav2Parameters(const Node& root) {
  return root.is_object() &&
         (root.Mentions(kParameters) || std::ranges::any_of(root.items, IsNav2Parameters));
}

absl::Status ReadNav2Parameters(const Node& root, Reading& reading) {
  reading.result.format = Format::kNav2Parameters;
  return Nav2Reader(root, reading).Read();
}

}  // namespace fairway::formats

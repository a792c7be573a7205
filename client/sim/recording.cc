#include "fairway/client/sim/recording.h"

#include <google/protobuf/util/json_util.h>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/time/clock.h"
#include "fairway/client/drive_session.h"
#include "fairway/client/formats/files.h"
#include "fairway/client/formats/messages.h"
#include "fairway/client/sim/enrolment.h"
#include "fairway/client/support/plane.h"
#include "fairway/client/support/status_macros.h"

namespace fairway::sim {
namespace {

std::string Change(absl::string_view what, const absl::AlphaNum& then, const absl::AlphaNum& now) {
  return absl::StrCat(what, " was ", then, " and is ", now);
}

std::string StateName(const v1::DriveResponse& response) {
  return formats::EnumWords(*v1::DriveState_descriptor(), response.state());
}

std::string PlanDifference(const v1::Trajectory& then, const v1::Trajectory& now,
                           double tolerance) {
  if (then.segments_size() != now.segments_size()) {
    return Change("the plan's number of segments", then.segments_size(), now.segments_size());
  }
  const auto close = [&](auto& a, auto& b) {
    return plane::Length(plane::At(a) - plane::At(b)) <= tolerance;
  };
  for (int i = 0; i < then.segments_size(); ++i) {
    const v1::BezierSegment& a = then.segments(i);
    const v1::BezierSegment& b = now.segments(i);
    if (a.reverse() != b.reverse() ||
        !std::ranges::equal(a.control_points(), b.control_points(), close)) {
      return absl::StrCat("the plan differs from its segment ", i + 1);
    }
  }
  if (std::abs(then.duration() - now.duration()) <= tolerance) return "";
  return Change("the plan's duration", then.duration(), now.duration());
}

}  // namespace

std::string SetupLine(const v1::PlanRequest& setup) {
  formats::RecordedLine line;
  *line.mutable_setup() = setup;
  return formats::ToJson(line, {.one_line = true});
}

std::string UpdateLine(const v1::DriveRequest& request, const v1::DriveResponse* response) {
  formats::RecordedLine line;
  *line.mutable_request() = request;
  if (response != nullptr) *line.mutable_response() = *response;
  return formats::ToJson(line, {.one_line = true});
}

absl::StatusOr<std::vector<formats::RecordedLine>> ReadRecording(const std::string& path) {
  ASSIGN_OR_RETURN(std::string bytes, formats::ReadFile(path));
  ASSIGN_OR_RETURN(const formats::Source source, formats::Source::Decode(path, std::move(bytes)));
  std::vector<formats::RecordedLine> recording;
  int number = 0;
  for (absl::string_view text : absl::StrSplit(source.text(), '\n')) {
    ++number;
    text = formats::Trim(text);
    if (text.empty()) continue;
    formats::RecordedLine& line = recording.emplace_back();
    const auto parsed = google::protobuf::util::JsonStringToMessage(std::string(text), &line);
    if (!parsed.ok()) {
      const std::string cause = parsed.message().ToString();
      return source.Error(number,
                          "not a line of a recording: " + cause.substr(0, cause.find('\n')));
    }
    const bool first = recording.size() == 1;
    if (line.has_setup() != first || line.has_request() == first) {
      return source.Error(number,
                          "a recording has one line with a setup, then lines with a request");
    }
  }
  if (recording.empty()) return source.Error(0, "it is empty");
  return recording;
}

std::string Difference(const v1::DriveResponse& then, const v1::DriveResponse& now,
                       double tolerance) {
  if (then.state() != now.state()) return Change("the state", StateName(then), StateName(now));
  if (then.has_trajectory() != now.has_trajectory()) {
    return now.has_trajectory() ? "it replans, and did not" : "it replanned, and does not";
  }
  if (std::string plan = PlanDifference(then.trajectory(), now.trajectory(), tolerance);
      !plan.empty())
    return plan;
  for (const auto& [name, field] : {std::pair("the speed", &v1::Command::speed),
                                    {"the yaw rate", &v1::Command::yaw_rate},
                                    {"the curvature", &v1::Command::curvature},
                                    {"the steering angle", &v1::Command::steering_angle},
                                    {"the command's expiry", &v1::Command::valid_until}}) {
    const double before = (then.command().*field)();
    const double after = (now.command().*field)();
    if (!(std::abs(before - after) <= tolerance)) return Change(name, before, after);
  }
  return "";
}

absl::StatusOr<std::vector<Divergence>> Replay(const client::Client& client,
                                               const std::vector<formats::RecordedLine>& recording,
                                               double tolerance, const std::atomic<bool>& stop) {
  Enrolment enrolment(client);
  RETURN_IF_ERROR(enrolment.Enrol(recording[0].setup(), FreshName("replay"), 1));
  const absl::Duration timeout = client.options().timeout;
  client::DriveSession session(client, enrolment.vehicle_ids()[0], {.stall_timeout = timeout});
  std::vector<Divergence> divergences;
  for (size_t i = 1; i < recording.size(); ++i) {
    if (stop) return absl::CancelledError("interrupted");
    const v1::DriveRequest& request = recording[i].request();
    ASSIGN_OR_RETURN(const v1::DriveResponse response, session.Update(request, timeout));
    // Planning takes real time, so the updates keep their own pace meanwhile, as they did then.
    if (response.state() == v1::DRIVE_STATE_PLANNING && i + 1 < recording.size()) {
      absl::SleepFor(
          absl::Seconds(std::min(1.0, recording[i + 1].request().time() - request.time())));
    }
    if (!recording[i].has_response()) continue;
    std::string difference = Difference(recording[i].response(), response, tolerance);
    if (!difference.empty()) divergences.push_back({i, request.time(), std::move(difference)});
  }
  return divergences;
}

}  // namespace fairway::sim

#include "fairway/client/command/progress.h"

#include <unistd.h>

#include "absl/strings/str_format.h"
#include "fairway/client/command/outcome.h"
#include "fairway/client/formats/messages.h"

namespace fairway::command {
namespace {

constexpr std::chrono::milliseconds kStatusInterval(100);

std::string StateName(int state) {
  return state == v1::DRIVE_STATE_UNSPECIFIED
             ? "no answer from the server"
             : formats::EnumWords(*v1::DriveState_descriptor(), state);
}

}  // namespace

Progress::Progress(size_t vehicles) : terminal_(isatty(STDERR_FILENO)), known_(vehicles) {}

Progress::~Progress() { ClearStatus(); }

void Progress::Update(size_t vehicle, const sim::VehicleState& state,
                      const v1::DriveResponse* response) {
  const std::lock_guard lock(mutex_);
  const Known before = known_[vehicle];
  const Known now = response != nullptr ? Known{response->state(), response->plan_id()}
                                        : Known{v1::DRIVE_STATE_UNSPECIFIED, before.plan_id};
  known_[vehicle] = now;

  std::string event;
  if (known_.size() > 1) {
    if (now.state != before.state && now.state == v1::DRIVE_STATE_ARRIVED)
      event = absl::StrFormat("vehicle %d arrived", vehicle + 1);
  } else if (response != nullptr && response->has_trajectory() && now.plan_id != before.plan_id) {
    event = absl::StrFormat(
        "plan of %.1f m (%s)", response->trajectory().length(),
        response->message().empty()
            ? formats::EnumWords(*v1::ReplanReason_descriptor(), response->replan_reason())
            : response->message());
  } else if (now.state != before.state) {
    event = StateName(now.state);
    if (response != nullptr && now.state == v1::DRIVE_STATE_BLOCKED)
      event += ": " + response->message();
  }
  if (!event.empty()) {
    ClearStatus();
    Note(absl::StrFormat("%7.2f s  %s", state.time, event));
  }
  if (terminal_ && std::chrono::steady_clock::now() - shown_at_ >= kStatusInterval)
    ShowStatus(state);
}

void Progress::ShowStatus(const sim::VehicleState& state) {
  shown_at_ = std::chrono::steady_clock::now();
  ClearStatus();
  if (known_.size() == 1) {
    absl::FPrintF(stderr, "%7.2f s  %s at (%.2f, %.2f), %.2f m/s", state.time,
                  StateName(known_[0].state), state.position.real(), state.position.imag(),
                  state.speed);
  } else {
    absl::FPrintF(stderr, "%7.2f s  %d of %d have arrived", state.time,
                  std::ranges::count(known_, v1::DRIVE_STATE_ARRIVED, &Known::state),
                  known_.size());
  }
}

void Progress::ClearStatus() const {
  if (terminal_) std::fputs("\r\033[K", stderr);
}

}  // namespace fairway::command

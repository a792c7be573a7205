// One vehicle's live loop, across lost connections and server restarts.
#pragma once

#include <cstddef>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "fairway/client/client.h"
#include "fairway/v1/drive.pb.h"

namespace fairway::client {

struct DriveOptions {
  // A server that owes an answer for this long is given up for a new connection. The time doubles
  // with each such failure in a row, so that a slow link still gets through.
  absl::Duration stall_timeout = absl::Seconds(1);
  // Pauses between attempts to reconnect grow up to this.
  absl::Duration max_backoff = absl::Milliseconds(500);
};

// Call Update() once in each cycle of the vehicle's controller, and act on CommandAt():
//
//   DriveSession session(client, "cart-1");
//   while (running) {
//     const absl::Status status = session.Update(Sense(), absl::Milliseconds(40)).status();
//     if (!status.ok() && !absl::IsUnavailable(status)) Report(status);
//     Actuate(session.CommandAt(Now()));
//   }
//
// The session keeps every detection and removal until the server confirms that it is stored, and
// sends the rest again on a new stream before it asks for another command. Update() holds up the
// cycle for as long as its timeout, so the motors need a watchdog of their own. Scans are sent
// once: those of an update that does not get through are dropped, since the next show the same. Not
// thread safe.
class DriveSession {
 public:
  // The vehicle must have been put. Nothing is sent before the first update.
  DriveSession(const Client& client, std::string vehicle_id, DriveOptions options = {});
  DriveSession(DriveSession&&) noexcept;
  DriveSession& operator=(DriveSession&&) noexcept;
  // Drops the stream at once; see Flush().
  ~DriveSession();

  // Sends `update`, with the session's own vehicle_id and sequence, and waits at most `timeout` for
  // the answer to it. The errors are:
  //
  //   UNAVAILABLE  No answer in time. The update's changes are kept. Carry on: a later call
  //                reconnects. It may come at once, during a pause between attempts.
  //   ABORTED      Another stream has taken the vehicle over. The session does not fight for it:
  //                every later call fails in the same way.
  //   any other    The server's refusal. After INVALID_ARGUMENT or RESOURCE_EXHAUSTED the update's
  //                changes are dropped. If the fault is in a detection kept from an earlier call,
  //                updates fail until one replaces or removes it; one with no id is dropped.
  absl::StatusOr<v1::DriveResponse> Update(v1::DriveRequest update, absl::Duration timeout);

  // Waits at most `timeout` until the server has stored every detection and removal.
  absl::Status Flush(absl::Duration timeout);

  // What to do at `time` on the vehicle's clock: the last command, from the time of the pose that
  // it answers until it expires, and otherwise a stop that holds the steering.
  v1::Command CommandAt(double time) const;

  // In the last response, also one that came too late for Update() to return it. Unspecified before
  // the first.
  v1::DriveState state() const;
  // Of the plan that the last response named; empty if it named none.
  const v1::Trajectory& trajectory() const;
  // How many detections and removals might not survive a crash of the server.
  size_t unconfirmed() const;
  // How many streams after the first have been answered.
  int reconnections() const;

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace fairway::client

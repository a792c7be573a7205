// The detections and removals that the server has not yet confirmed. Private to client/.
#pragma once

#include <cstdint>
#include <list>
#include <string>
#include <unordered_map>

#include "fairway/v1/drive.pb.h"

namespace fairway::client {

// Only the latest word on each id is kept, so it does not grow with the length of an outage.
class Backlog {
 public:
  // Takes the changes of `update`, which went out with its sequence, or never if that is zero. An
  // update can only have gone out when nothing older was unsent.
  void Add(v1::DriveRequest update);

  // Forgets what went out on this stream with `stored_sequence` or less.
  void Confirm(uint64_t stored_sequence);

  // Forgets `detections[index]` of the request with `sequence`, if it has no id by which its
  // vehicle could replace or remove it.
  void DropIfNameless(uint64_t sequence, int index);

  // The stream is gone: everything must go out again.
  void MarkUnsent();

  // Copies up to `limit` unsent changes into `request`, and notes its sequence for them. They are
  // brought up to its time: a moving obstacle has moved on, and a lifetime has shrunk or run out.
  void FillRequest(v1::DriveRequest& request, int limit);

  bool has_unsent() const { return !unsent_.empty(); }
  size_t size() const { return sent_.size() + unsent_.size(); }

 private:
  struct Change {
    v1::Obstacle obstacle;  // only its id, for a removal
    bool removal = false;
    double time = 0;
    uint64_t sequence = 0;  // zero while unsent
    int index = -1;         // among the detections of the request with that sequence
  };
  using Changes = std::list<Change>;

  void Put(Change change);

  Changes sent_;  // by rising sequence
  Changes unsent_;
  std::unordered_map<std::string, Changes::iterator> by_id_;
};

}  // namespace fairway::client

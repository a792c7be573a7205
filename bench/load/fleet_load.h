// Many vehicles on one thread, each with a connection and a Drive stream of its own.
//
// Each drives along a lane, 100 m a mission, and in every update reports the posts within 5 m of
// it: about eight, with a lifetime. Every tenth vehicle also meets a post in its lane every 10 m.
#pragma once

#include <memory>
#include <string>
#include <vector>

namespace fairway::bench {

struct Round {
  double updates_per_second = 0;
  int64_t updates = 0;
  int64_t plans = 0;
  std::vector<float> round_trips;  // in seconds, ascending, of the updates that needed no plan

  double Percentile(double share) const { return round_trips.at(share * round_trips.size()); }
};

class FleetLoad {
 public:
  // Puts the vehicles, named after `prefix`, and opens their streams. Any failure throws.
  FleetLoad(const std::string& address, const std::string& prefix, int vehicles);
  ~FleetLoad();

  // Each vehicle sends 20 updates a second if `paced`, and otherwise one as soon as it can.
  Round Drive(double seconds, bool paced);

 private:
  class Impl;
  std::unique_ptr<Impl> impl_;
};

// Serves, for ever, a bare stream that parses each update and answers it with a fixed command.
[[noreturn]] void ServeEcho(const std::string& address);

}  // namespace fairway::bench

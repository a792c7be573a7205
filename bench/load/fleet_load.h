// Many vehicles, each with a connection and a Drive stream of its own.
//
// Each drives along the lane of lane.h, 100 m a mission. Of those that send detections, every tenth
// also meets a post in its way every 10 m. Or each shuttles between its stations in hall.h.
#pragma once

#include <memory>
#include <string>
#include <vector>

namespace fairway::bench {

enum class Load { kDetections, kScansOnAMap, kScansOfTheUnknown, kHall, kHallWithTrafficControl };

struct Fleet {
  std::string prefix;  // of the vehicles' ids
  int vehicles = 0;
  Load load = Load::kDetections;
  int hertz = 20;     // on the vehicles' clocks; a divisor of 20
  bool paced = true;  // false: each sends as soon as it has its answer
  int threads = 1;
};

struct Round {
  double seconds = 0;
  int64_t updates = 0;
  int64_t plans = 0;
  int64_t missions = 0;            // after a vehicle's first
  int64_t prompt_missions = 0;     // those whose first answer had a plan
  std::vector<float> round_trips;  // in seconds, ascending, of the updates that needed no plan

  double Percentile(double share) const { return round_trips.at(share * round_trips.size()); }
};

class FleetLoad {
 public:
  // Puts the vehicles and opens their streams. Any failure throws.
  FleetLoad(const std::string& address, const Fleet& fleet);
  ~FleetLoad();

  Round Drive(double seconds);

 private:
  class Crew;
  std::vector<std::unique_ptr<Crew>> crews_;
};

// Serves, for ever, a bare stream that parses each update and answers it with a fixed command.
[[noreturn]] void ServeEcho(const std::string& address);

}  // namespace fairway::bench

// The parts of drive_bench. Each prints a Markdown table.
#pragma once

#include <cstdint>
#include <string>

namespace fairway::bench {

// Fairway's tracker beside pure pursuit, on the same paths and under the same flaws.
void CompareTracking(int count);

// Random vehicles with random flaws in random scenes. Returns whether none touched anything.
bool CountContacts(uint64_t first_seed, int drives);

// Random fleets with stalls, silences and changes of mind. Returns whether none touched or stood
// still.
bool CountFleetFaults(uint64_t first_seed, int fleets);

// The cost of an update on floors of one density, beside the same vehicles without traffic control.
void MeasureFleetCost();

// Missions an hour against the number of vehicles in one warehouse, plotted into `picture` unless
// that is empty.
void MeasureThroughput(const std::string& picture);

// Replays a CARMEN laser log, and draws what was learnt into `picture` unless that is empty.
// Returns whether the log could be read.
bool ReplayLaserLog(const std::string& path, const std::string& picture);

}  // namespace fairway::bench

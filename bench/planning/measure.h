// Clocks, memory, child processes and summaries.
#pragma once

#include <string>
#include <vector>

#include "absl/functional/function_ref.h"

namespace fairway::bench {

// The processor time of `work`. Every planner here runs on one thread, and unlike the wall clock
// this does not count what other programs take.
double MillisecondsOf(absl::FunctionRef<void()> work);

// The value that the share `share` of `values` does not exceed; zero if there are none.
double Quantile(std::vector<double> values, double share);
inline double Median(std::vector<double> values) { return Quantile(std::move(values), 0.5); }

// One planner's answer to one query.
struct Trial {
  double milliseconds = 0;
  double length = 0;  // zero: it found no path
  bool crashed = false;
};

// Runs trials 0 to `count` - 1 in a child process, and in a new one after each that crashes.
std::vector<Trial> RunApart(int count, absl::FunctionRef<Trial(int)> run);

struct Usage {
  double milliseconds = 0;
  double peak_megabytes = 0;  // resident, beyond what was so before
};
Usage UsageOf(absl::FunctionRef<void()> work);

// Prints a row of a Markdown table, and the rule under it if it is the head.
void PrintRow(const std::vector<std::string>& cells, bool is_head = false);

// With three significant digits.
std::string Figure(double value);

}  // namespace fairway::bench

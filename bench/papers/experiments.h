// The papers' experiments. Each adds its tables and figures to a report.
#pragma once

#include <algorithm>
#include <ctime>
#include <map>
#include <string>
#include <vector>

namespace fairway::bench {

struct Report {
  std::map<std::string, std::string> tables;   // Markdown, by the name of its place in the page
  std::map<std::string, std::string> figures;  // SVG, by the stem of its file's name
};

// Of the processor, so that other work on the machine counts for little.
template <typename Work>
double Milliseconds(Work work) {
  const std::clock_t begun = std::clock();
  work();
  return 1e3 * (std::clock() - begun) / CLOCKS_PER_SEC;
}

inline double Median(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

template <typename Work>
double MedianMilliseconds(Work work) {
  std::vector<double> times(5);
  for (double& time : times) time = Milliseconds(work);
  return Median(times);
}

void CompareOnFields(Report& report);
void RunVoronoiExperiments(Report& report);
void RunCompositeExperiments(Report& report);
void RunG3Experiments(Report& report);
void RunCorridorExperiments(Report& report);

}  // namespace fairway::bench

#include "measure.h"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <ctime>
#include <fstream>
#include <iostream>
#include <memory>
#include <span>
#include <stdexcept>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"

namespace fairway::bench {
namespace {

double ProcessorMilliseconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return 1e3 * now.tv_sec + 1e-6 * now.tv_nsec;
}

double StatusMegabytes(const std::string& field) {
  std::ifstream status("/proc/self/status");
  double kibibytes = 0;
  for (std::string word; status >> word;) {
    if (word == field) status >> kibibytes;
  }
  return kibibytes * 1024 / 1e6;
}

}  // namespace

double MillisecondsOf(absl::FunctionRef<void()> work) {
  const double start = ProcessorMilliseconds();
  work();
  return ProcessorMilliseconds() - start;
}

double Quantile(std::vector<double> values, double share) {
  if (values.empty()) return 0;
  std::ranges::sort(values);
  return values[std::max<int>(std::ceil(share * values.size()) - 1, 0)];
}

std::vector<Trial> RunApart(int count, absl::FunctionRef<Trial(int)> run) {
  const size_t bytes = (count + 1) * sizeof(Trial);
  void* shared = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (shared == MAP_FAILED) throw std::runtime_error("no memory to share with a child");
  const std::span trials(static_cast<Trial*>(shared), count);
  std::ranges::uninitialized_fill(trials, Trial{.crashed = true});
  for (int next = 0; next < count; ++next) {
    const pid_t child = fork();
    if (child < 0) throw std::runtime_error("no child process could be started");
    if (child == 0) {
      for (; next < count; ++next) trials[next] = run(next);
      _exit(0);
    }
    waitpid(child, nullptr, 0);
    while (next < count && !trials[next].crashed) ++next;
  }
  std::vector<Trial> copy(trials.begin(), trials.end());
  munmap(shared, bytes);
  return copy;
}

Usage UsageOf(absl::FunctionRef<void()> work) {
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << "5";  // forgets the peak so far
  const double before = StatusMegabytes("VmRSS:");
  const double milliseconds = MillisecondsOf(work);
  return {milliseconds, StatusMegabytes("VmHWM:") - before};
}

void PrintRow(const std::vector<std::string>& cells, bool is_head) {
  std::cout << (is_head ? "\n| " : "| ") << absl::StrJoin(cells, " | ") << " |\n";
  if (is_head)
    std::cout << "|" << absl::StrJoin(std::vector<std::string>(cells.size(), "---"), "|") << "|\n";
  std::cout.flush();
}

std::string Figure(double value) {
  const int decimals = value > 0 ? 2 - static_cast<int>(std::floor(std::log10(value))) : 0;
  return absl::StrFormat("%.*f", std::max(decimals, 0), value);
}

}  // namespace fairway::bench

#include "fairway/planner/perception/outlines.h"

#include "fairway/planner/geometry/segment.h"

namespace fairway {
namespace {

// Moves the nearest of `rest` to the end of `chain`, for as long as one is within `link`.
void Extend(std::vector<Sample>& chain, std::vector<Sample>& rest, double link) {
  while (true) {
    const Vec2 end = chain.back().position;
    Sample* nearest = nullptr;
    double least = Square(link);
    for (Sample& sample : rest) {
      if (const double squared = SquaredNorm(sample.position - end); squared < least) {
        least = squared;
        nearest = &sample;
      }
    }
    if (nearest == nullptr) return;
    chain.push_back(*nearest);
    *nearest = rest.back();
    rest.pop_back();
  }
}

// After Douglas and Peucker. Appends the corners after the first, up to the last.
void Simplify(std::span<const Sample> chain, std::vector<Vec2>& line) {
  const Segment chord{chain.front().position, chain.back().position};
  size_t corner = 0;
  double worst = 0;
  for (size_t i = 1; i + 1 < chain.size(); ++i) {
    const double squared = SquaredDistance(chord, chain[i].position);
    if (squared > worst && squared > Square(chain[i].tolerance)) {
      worst = squared;
      corner = i;
    }
  }
  if (corner == 0) return line.push_back(chord.b);
  Simplify(chain.first(corner + 1), line);
  Simplify(chain.subspan(corner), line);
}

}  // namespace

std::vector<std::vector<Vec2>> TraceOutlines(std::span<const Sample> samples, double link,
                                             double overhang) {
  std::vector<std::vector<Vec2>> lines;
  std::vector<Sample> rest(samples.rbegin(), samples.rend());
  std::vector<Sample> chain;
  while (!rest.empty()) {
    chain = {rest.back()};
    rest.pop_back();
    Extend(chain, rest, link);
    std::ranges::reverse(chain);
    Extend(chain, rest, link);
    std::vector<Vec2>& line = lines.emplace_back(1, chain.front().position);
    if (chain.size() == 1) continue;
    Simplify(chain, line);
    line.front() += overhang * Normalized(line.front() - line[1]);
    line.back() += overhang * Normalized(line.back() - line.end()[-2]);
  }
  return lines;
}

std::vector<Vec2> SampleOutline(std::span<const Vec2> line, double spacing, double overhang) {
  constexpr double kMostPerEdge = 1000;
  if (line.size() < 2) return {line.begin(), line.end()};
  std::vector<Vec2> points;
  for (size_t i = 0; i + 1 < line.size(); ++i) {
    const Vec2 along = Normalized(line[i + 1] - line[i]);
    const bool is_last = i + 2 == line.size();
    const Segment edge{line[i] + (i == 0 ? overhang : 0) * along,
                       line[i + 1] - (is_last ? overhang : 0) * along};
    const int count = static_cast<int>(
        std::clamp(std::round(Distance(edge.a, edge.b) / spacing), 1.0, kMostPerEdge));
    for (int k = 0; k < count + is_last; ++k) points.push_back(edge.At(1.0 * k / count));
  }
  return points;
}

}  // namespace fairway

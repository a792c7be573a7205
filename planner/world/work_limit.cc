#include "fairway/planner/world/work_limit.h"

#include "fairway/planner/world/layer.h"

namespace fairway {
namespace {

// Near pairs that are allowed for each permitted crossing, which costs about as much, and for each
// feature, which has about ten in an ordinary map.
constexpr double kPairsPerCrossing = 40;
constexpr int64_t kPairsPerFeature = 100;

}  // namespace

const char* WorkStopped::what() const noexcept {
  return cause == Cause::kCrossings  ? "cross each other too often"
         : cause == Cause::kCrowding ? "crowd each other too much"
                                     : "were not finished in time";
}

void WorkLimit::CheckCancelled() const {
  if (is_cancelled && is_cancelled()) throw WorkStopped(WorkStopped::Cause::kCancelled);
}

void WorkLimit::CheckCrossings(int64_t crossings) const {
  if (crossings > max_crossings) throw WorkStopped(WorkStopped::Cause::kCrossings);
}

void WorkLimit::CheckPairs(int64_t pairs, int64_t count) const {
  if (static_cast<double>(pairs - kPairsPerFeature * count) >
      kPairsPerCrossing * static_cast<double>(max_crossings))
    throw WorkStopped(WorkStopped::Cause::kCrowding);
}

void WorkLimit::CheckCrowding(const FeatureIndex& index) const {
  const std::span<const Feature> features = index.features();
  if (Square(static_cast<double>(features.size())) <=
      kPairsPerCrossing * static_cast<double>(max_crossings))
    return;
  int64_t pairs = 0;
  for (size_t i = 0; i < features.size(); ++i) {
    if (features[i].owner == &GridOwner()) continue;  // cells cannot overlap
    index.ForEachNear(features[i].core, features[i].radius, [&](const Feature&) { ++pairs; });
    CheckPairs(pairs, std::ssize(features));
    if (i % 1024 == 0) CheckCancelled();
  }
}

int64_t CountCrossings(std::span<const Vec2> line, int64_t most) {
  std::vector<Feature> legs;
  for (size_t i = 1; i < line.size(); ++i) legs.push_back({{line[i - 1], line[i]}});
  const FeatureIndex index(std::move(legs));
  int64_t count = 0;
  for (const Feature& leg : index.features()) {
    if (count > most) break;
    index.ForEachNear(leg.core, 0, [&](const Feature& other) {
      count += &other < &leg && Crosses(leg.core, other.core);
    });
  }
  return count;
}

}  // namespace fairway

// Figure::Moving(), in SMIL, which browsers play also in an <img>.

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "fairway/client/drawing/figure.h"

namespace fairway::drawing {
namespace {

// What may be lost between two key frames.
constexpr double kPixelsLost = 0.4;
constexpr double kDegreesLost = 1.5;

struct Key {
  double share;
  Vec value;
};

// Leaves out the keys that a straight line between the others passes within `tolerance`.
std::vector<Key> Thin(const std::vector<Key>& keys, double tolerance) {
  std::vector<Key> kept = {keys.front()};
  std::vector<size_t> ends = {keys.size() - 1};
  for (size_t from = 0; !ends.empty();) {
    const Key& a = keys[from];
    const Key& b = keys[ends.back()];
    size_t worst = from;
    double most = tolerance;
    for (size_t i = from + 1; i < ends.back() && b.share > a.share; ++i) {
      const double part = (keys[i].share - a.share) / (b.share - a.share);
      const double error = plane::Length(a.value + (b.value - a.value) * part - keys[i].value);
      if (error <= most) continue;
      most = error;
      worst = i;
    }
    if (worst != from) {
      ends.push_back(worst);
      continue;
    }
    kept.push_back(b);
    from = ends.back();
    ends.pop_back();
  }
  return kept;
}

std::string Pair(Vec value) { return absl::StrFormat("%.1f %.1f", value.real(), value.imag()); }
std::string Single(Vec value) { return absl::StrFormat("%.0f", value.real()); }

// `element` is its name and first attributes. Empty if the value never changes.
std::string Animate(absl::string_view element, const std::vector<Key>& keys,
                    std::string (*text)(Vec), double seconds) {
  std::vector<std::string> values;
  std::vector<std::string> shares;
  for (const Key& key : keys) {
    values.push_back(text(key.value));
    shares.push_back(absl::StrFormat("%.4f", key.share));
  }
  if (std::ranges::count(values, values[0]) == std::ssize(values)) return "";
  return absl::StrFormat(
      "<%s values=\"%s\" keyTimes=\"%s\" dur=\"%.2fs\" repeatCount=\"indefinite\"/>\n", element,
      absl::StrJoin(values, ";"), absl::StrJoin(shares, ";"), seconds);
}

}  // namespace

void Figure::Moving(const std::vector<Frame>& frames, double seconds,
                    const std::function<void()>& draw) {
  std::vector<Key> places;
  std::vector<Key> angles;
  std::vector<Key> shown;
  double heading = 0;
  for (const Frame& frame : frames) {
    heading += plane::WrapAngle(frame.heading - heading);
    places.push_back({frame.share, ToPage(frame.place)});
    angles.push_back({frame.share, -heading / plane::kDegree});
    const Vec opacity = frame.shown ? 1 : 0;
    if (shown.empty() || shown.back().value != opacity) shown.push_back({frame.share, opacity});
  }
  absl::StrAppend(
      &map_, "<g transform=\"translate(", Pair(places[0].value), ")\" opacity=\"",
      Single(shown[0].value), "\">\n",
      Animate(R"(animateTransform attributeName="transform" type="translate")",
              Thin(places, kPixelsLost), Pair, seconds),
      Animate(R"(animate attributeName="opacity" calcMode="discrete")", shown, Single, seconds),
      "<g transform=\"rotate(", Single(angles[0].value), ")\">\n",
      Animate(R"(animateTransform attributeName="transform" type="rotate")",
              Thin(angles, kDegreesLost), Single, seconds));
  is_moving_ = true;
  draw();
  is_moving_ = false;
  map_ += "</g></g>\n";
}

}  // namespace fairway::drawing

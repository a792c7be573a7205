#include "chart.h"

#include <set>

#include "absl/strings/str_format.h"

namespace fairway::bench {
namespace {

// In pixels.
constexpr double kPageWidth = 900;
constexpr double kLegendRow = 20;
constexpr double kLetterWidth = 7.6;
constexpr int kSamplesPerCurve = 32;

std::string Text(Vec2 at, const char* anchor, const std::string& text) {
  return absl::StrFormat("<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">%s</text>\n", at.x, at.y,
                         anchor, text);
}

std::string Stroke(const std::string& data, const Pen& pen, const char* fill = "none") {
  return absl::StrFormat("<path d=\"%s\" fill=\"%s\" stroke=\"%s\" stroke-width=\"%g\"%s/>\n", data,
                         fill, pen.color, pen.width,
                         pen.is_dashed ? " stroke-dasharray=\"5 5\"" : "");
}

std::string Stroke(Vec2 from, Vec2 to, const Pen& pen) {
  return Stroke(absl::StrFormat("M%.1f %.1fL%.1f %.1f", from.x, from.y, to.x, to.y), pen);
}

// Round numbers from `low` to `high`.
std::vector<double> Ticks(double low, double high) {
  const double power = std::pow(10, std::floor(std::log10((high - low) / 3)));
  const double count = (high - low) / power;
  const double step = power * (count > 15 ? 5 : count > 7 ? 2 : 1);
  std::vector<double> ticks;
  for (int i = std::ceil(low / step); i * step <= high; ++i) ticks.push_back(i * step);
  return ticks;
}

}  // namespace

void Panel::Line(std::vector<Vec2> points, Pen pen) {
  marks_.push_back({Kind::kLine, std::move(points), std::move(pen)});
}

void Panel::Line(const Path& path, Pen pen) {
  std::vector<Vec2> points;
  for (const PathSegment& segment : path) {
    for (int i = 0; i <= kSamplesPerCurve; ++i)
      points.push_back(segment.curve.At(1.0 * i / kSamplesPerCurve));
  }
  Line(std::move(points), std::move(pen));
}

void Panel::Dots(const std::vector<Vec2>& points, Pen pen) {
  marks_.push_back({Kind::kDots, points, std::move(pen)});
}

void Panel::Area(std::vector<Vec2> ring) {
  marks_.push_back({Kind::kArea, std::move(ring), {.width = 0}});
}

void Panel::Obstacles(const Map& map) {
  for (const Obstacle& obstacle : map.obstacles) {
    if (const auto* circle = std::get_if<Circle>(&obstacle.shape)) {
      std::vector<Vec2> ring(kSamplesPerCurve);
      for (int i = 0; i < kSamplesPerCurve; ++i)
        ring[i] = circle->center + circle->radius * Direction(2 * kPi * i / kSamplesPerCurve);
      Area(std::move(ring));
    } else {
      Area(std::get<Polygon>(obstacle.shape).points);
    }
  }
  if (!map.boundary) return;
  std::vector<Vec2> ring = map.boundary->points;
  ring.push_back(ring.front());
  Line(std::move(ring), {kGrey, "", 1});
}

std::string Panel::Svg(const Box& frame) const {
  Box data;
  for (const Mark& mark : marks_) {
    for (const Vec2 point : mark.points) data.Include(point);
  }
  Vec2 scale{0.95 * frame.size().x / data.size().x, 0.92 * frame.size().y / data.size().y};
  if (is_map_) scale.x = scale.y = std::min(scale.x, scale.y);
  const auto to_page = [&](Vec2 point) {
    point -= data.center();
    return frame.center() + Vec2{scale.x * point.x, -scale.y * point.y};
  };
  const Vec2 half{frame.size().x / scale.x / 2, frame.size().y / scale.y / 2};
  const Pen grid{"#eeeeee", "", 1};
  std::string svg = "<g font-weight=\"bold\">" + Text(frame.low - Vec2{0, 8}, "start", title_) +
                    "</g>" + Text({frame.center().x, frame.high.y + 30}, "middle", x_name_);
  for (const double x : Ticks(data.center().x - half.x, data.center().x + half.x)) {
    const Vec2 foot{to_page({x, 0}).x, frame.high.y};
    svg += Stroke(foot, {foot.x, frame.low.y}, grid) +
           Text(foot + Vec2{0, 14}, "middle", absl::StrFormat("%g", x));
  }
  for (const double y : Ticks(data.center().y - half.y, data.center().y + half.y)) {
    const Vec2 foot{frame.low.x, to_page({0, y}).y};
    svg += Stroke(foot, {frame.high.x, foot.y}, grid) +
           Text(foot + Vec2{-5, 4}, "end", absl::StrFormat("%g", y));
  }
  for (const Mark& mark : marks_) {
    std::string steps;
    for (const Vec2 point : mark.points) {
      const Vec2 at = to_page(point);
      const bool is_dot = mark.kind == Kind::kDots;
      absl::StrAppendFormat(&steps, "%c%.1f %.1f%s", is_dot || steps.empty() ? 'M' : 'L', at.x,
                            at.y, is_dot ? "h0.1" : "");
    }
    svg += Stroke(steps, mark.pen, mark.kind == Kind::kArea ? "#d4d4d4" : "none");
  }
  return svg;
}

std::string Chart::Svg() const {
  const Vec2 cell{kPageWidth / columns_, height_};
  std::string body;
  Vec2 cursor{20, height_ * std::ceil(1.0 * panels_.size() / columns_) + 8};
  std::set<std::string> listed = {""};
  for (int i = 0; i < std::ssize(panels_); ++i) {
    const int row = i / columns_;
    const Vec2 corner{cell.x * (i % columns_), cell.y * row};
    body += panels_[i].Svg({corner + Vec2{56, 28}, corner + cell - Vec2{14, 38}});
    for (const Panel::Mark& mark : panels_[i].marks_) {
      if (!listed.insert(mark.pen.label).second) continue;
      const double width = 50 + kLetterWidth * mark.pen.label.size();
      if (cursor.x + width > kPageWidth) cursor = {20, cursor.y + kLegendRow};
      const Vec2 tip = cursor + Vec2{24, 0};
      body += Stroke(mark.kind == Panel::Kind::kDots ? tip - Vec2{0.1, 0} : cursor, tip, mark.pen) +
              Text(tip + Vec2{7, 4}, "start", mark.pen.label);
      cursor.x += width;
    }
  }
  return absl::StrFormat(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%g\" height=\"%g\" font-size=\"12\" "
      "font-family=\"sans-serif\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n"
      "<rect width=\"100%%\" height=\"100%%\" fill=\"white\"/>\n%s</svg>\n",
      kPageWidth, cursor.y + kLegendRow, body);
}

std::vector<Vec2> CurvatureProfile(const Path& path) {
  std::vector<Vec2> profile;
  double before = 0;
  for (const PathSegment& segment : path) {
    for (int i = 0; i <= kSamplesPerCurve; ++i) {
      const double t = 1.0 * i / kSamplesPerCurve;
      profile.push_back({before + segment.curve.Part(0, t).Length(), segment.curve.CurvatureAt(t)});
    }
    before = profile.back().x;
  }
  return profile;
}

}  // namespace fairway::bench
